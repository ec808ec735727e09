// The LM98640's electrical and timing figures. Those marked "assumed" are not in the datasheet.

export const SUPPLY_VOLTS = 3.3;
export const DIGITAL_SUPPLY_VOLTS = 1.8;
export const ADC_BITS = 14;
export const TOP_CODE = 2 ** ADC_BITS - 1;
export const LSB_PER_VOLT = 2 ** ADC_BITS / 2;
export const LATENCY_CLOCKS = 10;
export const CLOCK_LIMITS_HZ = { min: 5e6, max: 40e6 };

/** The electrical table gives most figures at these four clocks. */
const TABLE_CLOCKS_HZ = [5e6, 15e6, 25e6, 40e6];
export type ByClock = readonly [number, number, number, number];

export const legalClockHz = (hz: number): number =>
  Math.min(Math.max(hz, CLOCK_LIMITS_HZ.min), CLOCK_LIMITS_HZ.max);

/** Straight lines between the table's figures. */
export function atClock(figures: ByClock, clockHz: number): number {
  const hz = legalClockHz(clockHz);
  const above = Math.max(
    TABLE_CLOCKS_HZ.findIndex((point) => point >= hz),
    1,
  );
  const share = (hz - TABLE_CLOCKS_HZ[above - 1]) / (TABLE_CLOCKS_HZ[above] - TABLE_CLOCKS_HZ[above - 1]);
  return figures[above - 1] + share * (figures[above] - figures[above - 1]);
}

export const pgaGain = (code: number): number => 180 / (277 - code);
export const pgaCodeFor = (gain: number): number => Math.min(Math.max(Math.floor(277 - 180 / gain), 0), 255);
/** The two channels match to 99 %. */
export const GAIN_MISMATCH = 0.01;

export const DAC_ZERO = 0x0ff;
export const DAC_TOP_CODE = 0x1ff;
/** Steps are at the input of a 1x first stage. `scale` is how far a part's step may be off, inside the table's limits. */
export const DACS = {
  Coarse: {
    stepVolts: 1e-3,
    scale: [0.995, 1.024],
    inlCodes: 1.5,
    dnlCodes: 0.97,
    enable: 'coarseDacEnable',
  },
  Fine: { stepVolts: 20e-6, scale: [0.9, 1.05], inlCodes: 2.2, dnlCodes: 1, enable: 'fineDacEnable' },
} as const;
export const DAC_NAMES = ['Coarse', 'Fine'] as const;

export const DNL_LSB = 0.78;
/** The THD of a full-scale sine. It also sets the INL: a third harmonic of n LSB is ±n LSB from the best straight line. */
export const THD_DB: ByClock = [-71.4, -75.1, -68.9, -62];
export const CROSSTALK_DB: ByClock = [-79, -86, -79, -76];

/** Rounding, and thresholds that are each off by up to half the DNL. The ADC stage adds these itself. */
const QUANTISATION_LSB_SQUARED = (1 + DNL_LSB ** 2) / 12;

/** rms² = a² + (b × gain)², through 1.8 LSB at code 0x61 and 8.2 at 0xFE. */
export function noiseLsbRms(gain: number): number {
  const perGainSquared = (8.2 ** 2 - 1.8 ** 2) / (pgaGain(0xfe) ** 2 - 1);
  return Math.sqrt(1.8 ** 2 + perGainSquared * (gain * gain - 1) - QUANTISATION_LSB_SQUARED);
}

/** Between the two CDS paths, at the ADC. The table has it at gains 1 and 8. */
export function bimodalVolts(gain: number, clockHz: number): number {
  const atOne = atClock([0.35e-3, 0.29e-3, 0.33e-3, 0.4e-3], clockHz);
  const atEight = atClock([2.2e-3, 2.1e-3, 2.2e-3, 2.3e-3], clockHz);
  return atOne + ((atEight - atOne) * (gain - 1)) / 7;
}

export const VCLP = { minVolts: 0.2, stepVolts: 0.1, topCode: 29 };
export const vclpVolts = (code: number): number =>
  VCLP.minVolts + VCLP.stepVolts * Math.min(code, VCLP.topCode);
export const CLAMP_SWITCH_OHMS = 16;
/** At a first-stage gain of 1. It is twice this at 2. */
export const SAMPLING_FARADS = 4e-12;
export const LEAKAGE_AMPS = 300e-9;
/** Both assumed. */
export const ACQUISITION_SECONDS = 0.5e-9;
export const VCLP_OHMS = { buffered: 0, unbuffered: 1e3 };

export const EDGES = 64;
/** The delay from INCLK's rising edge to edge 0: tDCLK = 6 ns + 3/64 of a period. */
export const edgeZeroPixels = (clockHz: number): number => 6e-9 * clockHz + 3 / EDGES;
