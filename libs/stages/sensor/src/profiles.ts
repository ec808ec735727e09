import type { Optics, Rgb, SensorProfile } from './rig';

/** A grey row weighs the page's colours as the eye does (ITU-R BT.709). */
const grey = (responsivity: number): Rgb => [
  0.2126 * responsivity,
  0.7152 * responsivity,
  0.0722 * responsivity,
];

/** No real part. Its levels follow Toshiba's TCD2950D, its length and row gap the TCD2905D. */
const colourCcd: SensorProfile = {
  name: 'colour-ccd',
  dummyPixels: 13,
  blackPixels: 51,
  unshieldedPixels: 0,
  activePixels: 5400,
  rows: [
    { colour: 'red', lineOffset: 0, responsivity: [1.4, 0, 0] },
    { colour: 'green', lineOffset: 12, responsivity: [0, 1.9, 0] },
    { colour: 'blue', lineOffset: 24, responsivity: [0, 0, 1.3] },
  ],
  taps: 1,
  tapOrder: 'interleaved',
  polarity: 'falling',
  dcVolts: 6,
  saturationVolts: 3.5,
  voltsPerElectron: 30e-6,
  prnuRms: 0.03,
  oddEvenImbalance: 0.01,
  oddEvenOffsetVolts: 0,
  chipPixels: 5400,
  chipGainSpread: 0,
  darkVoltsPerSecond: 1.4,
  dsnuRms: 0.8,
  readNoiseVoltsRms: 0.8e-3,
  resetNoiseVoltsRms: 2e-3,
  resetFeedThroughVolts: 0.3,
  transferEfficiency: 0.98,
  settlingNs: 2,
  outputDelayNs: 2,
  maxPixelRateHz: 30e6,
  clocksPerPixel: 1,
  minTransferNs: 1000,
  transferGuardNs: 100,
  minShiftNs: 4,
  minResetNs: 2,
  minClearLeadNs: 0,
  maxClearLeadNs: 0,
  minClearTrailNs: 0,
  lagShare: 0,
};

const monoCcd: SensorProfile = {
  ...colourCcd,
  name: 'mono-ccd',
  rows: [{ colour: 'grey', lineOffset: 0, responsivity: grey(3.2) }],
};

/** No real part. Its levels and uniformity follow the AMIS-720341 sensor chip. */
const cis: SensorProfile = {
  ...monoCcd,
  name: 'cis',
  activePixels: 5376,
  rows: [{ colour: 'grey', lineOffset: 0, responsivity: [0.75, 0.7, 0.8] }],
  polarity: 'rising',
  dcVolts: 0.6,
  saturationVolts: 2.2,
  prnuRms: 0.025,
  oddEvenImbalance: 0,
  chipPixels: 128,
  chipGainSpread: 0.05,
  darkVoltsPerSecond: 15,
  dsnuRms: 0.3,
  resetNoiseVoltsRms: 0,
  resetFeedThroughVolts: 0,
  transferEfficiency: 1,
  settlingNs: 15,
  outputDelayNs: 10,
  maxPixelRateHz: 5e6,
  minTransferNs: 100,
  transferGuardNs: 0,
  minShiftNs: 20,
};

/**
 * Toshiba TCD1304DG. Its pixel counts, saturation, responsivity, dark signal, DC level, transfer efficiency and rate
 * are that part's. Its lag and its clear gate's limits are second-hand, from people who have built with it. Its noise,
 * uniformity, settling and shortest clock pulse are the model's own.
 */
const tcd1304: SensorProfile = {
  ...monoCcd,
  name: 'tcd1304',
  dummyPixels: 16,
  blackPixels: 16,
  unshieldedPixels: 3, // D16 to D28 are shielded, and D29 to D31 are not
  activePixels: 3648,
  rows: [{ colour: 'grey', lineOffset: 0, responsivity: grey(0.6 / 0.004) }],
  dcVolts: 2.5,
  saturationVolts: 0.6,
  voltsPerElectron: 6e-6,
  prnuRms: 0.015,
  chipPixels: 3648,
  darkVoltsPerSecond: 0.2,
  dsnuRms: 0.2,
  readNoiseVoltsRms: 0.5e-3,
  resetNoiseVoltsRms: 0,
  resetFeedThroughVolts: 0,
  transferEfficiency: 0.95,
  settlingNs: 40,
  outputDelayNs: 50,
  maxPixelRateHz: 1e6,
  clocksPerPixel: 4,
  transferGuardNs: 0,
  minShiftNs: 50,
  minClearLeadNs: 100,
  maxClearLeadNs: 1000,
  minClearTrailNs: 1000,
  lagShare: 0.015,
};

/** No real part: an area CCD with a 1 V output and Bayer's filters. It has as many rows as the page. */
const areaBayer: SensorProfile = {
  ...monoCcd,
  name: 'area-bayer',
  dummyPixels: 2,
  blackPixels: 62,
  activePixels: 3072,
  rows: [{ colour: 'grey', lineOffset: 0, responsivity: [2.4, 2.7, 2.2] }],
  mosaic: {
    filters: { R: [0.85, 0.05, 0.01], G: [0.04, 0.9, 0.06], B: [0.01, 0.06, 0.8] },
    lines: ['GR', 'BG'],
    prnuRms: 0.004,
  },
  saturationVolts: 1,
  voltsPerElectron: 15e-6,
  prnuRms: 0.005,
  oddEvenImbalance: 0,
  chipPixels: 3072,
  darkVoltsPerSecond: 40,
  dsnuRms: 0.1,
  readNoiseVoltsRms: 0.3e-3,
  transferEfficiency: 0.998,
  outputDelayNs: 3,
};

/** Complementary filters pass two colours each, so the same exposure needs less sensitive photosites. */
const areaCmyg: SensorProfile = {
  ...areaBayer,
  name: 'area-cmyg',
  rows: [{ colour: 'grey', lineOffset: 0, responsivity: [1.7, 1.9, 1.6] }],
  mosaic: {
    filters: { C: [0.05, 0.85, 0.8], M: [0.85, 0.05, 0.75], Y: [0.9, 0.85, 0.04], G: [0.04, 0.9, 0.06] },
    lines: ['CMYG', 'CGYM'],
    prnuRms: 0.004,
  },
};

export const sensorProfiles = {
  'colour-ccd': colourCcd,
  'mono-ccd': monoCcd,
  'mono-ccd-odd-even': {
    ...monoCcd,
    name: 'mono-ccd-odd-even',
    taps: 2,
    clocksPerPixel: 1,
    rows: [{ colour: 'grey', lineOffset: 0, responsivity: grey(6) }],
  },
  cis,
  'cis-three-output': {
    ...cis,
    name: 'cis-three-output',
    taps: 3,
    tapOrder: 'segments',
    rows: [{ colour: 'grey', lineOffset: 0, responsivity: [2.2, 2.05, 2.35] }],
  },
  tcd1304,
  'area-bayer': areaBayer,
  'area-cmyg': areaCmyg,
} as const satisfies Record<string, SensorProfile>;

/** A white LED lamp and a sharp lens. */
export const standardOptics: Optics = {
  illuminanceLux: 2200,
  lampColour: [0.92, 1, 0.85],
  fallOff: 0.35,
  blurPixelsRms: 0.42,
};
