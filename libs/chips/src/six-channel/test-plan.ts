import {
  between,
  type Limits,
  MONOTONIC,
  near,
  type Test,
  type TestOf,
  type TestPlan,
  upTo,
} from '../test-plan';
import { CHANNELS, type CoreValues } from './registers';

type Fields = Partial<CoreValues>;
type Range = readonly [min: number, typ: number, max: number];
type Linearity = TestOf<'linearity'>['limits'];

/** The figures in which the two datasheets differ. Pairs are for gains of 1 and 6. */
export interface Datasheet {
  readonly adcHz: number;
  readonly sections: Readonly<Record<'latency' | 'black' | 'white', string>>;
  readonly linearity: readonly [Linearity, Linearity];
  readonly snrDb: readonly [number, number];
  readonly rangeVolts: Readonly<Record<'single' | 'double', Range>>;
  readonly lsbPerMillivolt: Range;
  readonly percent: Readonly<
    Record<'pgaError' | 'colourError' | 'colourCrosstalk' | 'pairCrosstalk', number>
  >;
  readonly dacMillivolts: Readonly<Record<'coarse' | 'large' | 'small', Range>>;
  /** Table 1. */
  readonly stepMillivolts: Readonly<Record<'coarse' | 'large' | 'small', number>>;
  /** The latency of a colour's first input, with MCLK at the pixel rate. */
  readonly doubledLatencyMclks: number;
}

const law = (code: number): number => 283 / (283 - code);
const pga = (code: number): Fields => Object.fromEntries(CHANNELS.map((channel) => [`${channel}Pga`, code]));
const inputs = CHANNELS.map((channel) => channel.toUpperCase());
const GAINS = [
  { name: 'gain 1', fields: {}, gain: 1 },
  { name: 'gain 6', fields: pga(236), gain: law(236) },
];
const GAIN_20 = {
  fields: { ...pga(253), redCdsGain: 2.1, greenCdsGain: 2.1, blueCdsGain: 2.1 },
  gain: 2.1 * law(253),
} as const;

/** The ranges may be 7 % off and more, so a step is held to about half of that. */
const STEP_TOLERANCE = 0.04;

const dacLimits = ([min, typ, max]: Range, step: number): Record<string, Limits> => ({
  lowest: between(-max, -typ, -min),
  highest: between(min, typ, max),
  step: { ...near(step, STEP_TOLERANCE * step), section: 'table 1' },
  badSteps: MONOTONIC,
});

function gainTests({ rangeVolts, lsbPerMillivolt, percent }: Datasheet): Test<CoreValues>[] {
  const doubled = { fields: { redCdsGain: 2.1 }, gain: 2.1 } as const;
  return [
    {
      kind: 'gain',
      name: 'PGA',
      topCode: 255,
      law,
      fieldsAt: (r1Pga) => ({ r1Pga }),
      limits: {
        rangeDb: between(19.5, 20, 20.9),
        largestStepDb: near(0.3, 0.03),
        lawError: upTo(percent.pgaError, 0.1),
        badSteps: MONOTONIC,
      },
    },
    {
      kind: 'transfer',
      name: 'CDS gain 1x',
      inputs,
      limits: { lsbPerMillivolt: between(...lsbPerMillivolt), fullScaleVolts: between(...rangeVolts.single) },
    },
    {
      kind: 'transfer',
      name: 'CDS gain 2.1x',
      ...doubled,
      inputs: ['R1', 'R2'],
      limits: { fullScaleVolts: between(...rangeVolts.double) },
    },
    {
      kind: 'transfer',
      name: 'CDS gain 2.1x to 1x',
      inputs: ['R1'],
      then: doubled,
      limits: { gainRatio: between(2, 2.1, 2.13) },
    },
    {
      kind: 'transfer',
      name: 'colour to colour',
      inputs: ['R1', 'G1', 'B1'],
      limits: { mismatch: upTo(percent.colourError, 0.02) },
    },
    { kind: 'transfer', name: 'input 1 to 2', inputs: ['R1', 'R2'], limits: { mismatch: upTo(0.13, 0.02) } },
  ];
}

function dacTests({ dacMillivolts, stepMillivolts }: Datasheet): Test<CoreValues>[] {
  return [
    {
      kind: 'dac',
      name: 'CDAC',
      steps: [-15, 15],
      stepVolts: dacMillivolts.coarse[1] / 15e3,
      fieldsAt: (step) => ({ r1Cdac: 16 + step }),
      limits: dacLimits(dacMillivolts.coarse, stepMillivolts.coarse),
    },
    ...(['large', 'small'] as const).map((redFdacRange): Test<CoreValues> => ({
      kind: 'dac',
      name: `FDAC, ${redFdacRange} range`,
      // A step is a small part of a code at a gain of 1.
      fields: { redFdacRange, r1Pga: 255, redCdsGain: 2.1 },
      gain: 2.1 * law(255),
      steps: [-1023, 1023],
      stepVolts: dacMillivolts[redFdacRange][1] / 1023e3,
      fieldsAt: (step) => ({ r1Fdac: 1024 + step }),
      limits: dacLimits(dacMillivolts[redFdacRange], stepMillivolts[redFdacRange]),
    })),
  ];
}

function crosstalkTests({ percent }: Datasheet): Test<CoreValues>[] {
  const common = { kind: 'crosstalk', ...GAIN_20, aggressor: 'R1' } as const;
  const limits = (typ: number): { percent: Limits } => ({ percent: near(typ, 0.2 * typ) });
  return [
    {
      ...common,
      name: 'R1 to R2, gain 20',
      input: 'R2',
      low: { r1Cdac: 15 },
      high: { r1Cdac: 17 },
      limits: limits(percent.pairCrosstalk),
    },
    {
      ...common,
      name: 'R1 and B1 to G1, gain 20',
      input: 'G1',
      low: { r1Cdac: 15, b1Cdac: 15 },
      high: { r1Cdac: 17, b1Cdac: 17 },
      limits: limits(percent.colourCrosstalk),
    },
  ];
}

function latencyTests({ adcHz, sections, doubledLatencyMclks }: Datasheet): Test<CoreValues>[] {
  const test = (
    name: string,
    clocks: number,
    more: Partial<TestOf<'latency', CoreValues>>,
  ): Test<CoreValues> => ({
    kind: 'latency',
    name,
    section: sections.latency,
    volts: [-0.5, 2],
    limits: { adcClocks: near(clocks, 0) },
    ...more,
  });
  // The other inputs are held below their range, so that only R2 steps.
  const onlyR2: Fields = {
    ...Object.fromEntries(CHANNELS.map((channel) => [`${channel}Cdac`, 1])),
    r2Cdac: 16,
    r2Pga: 255,
  };
  return [
    test('input 1', 11, {}),
    test('input 2', 12, { fields: onlyR2, volts: [-0.5, 0.2] }),
    test('input 1, pixel-rate MCLK', 2 * doubledLatencyMclks, {
      clockHz: adcHz / 2,
      fields: { clockDoubler: true },
    }),
    test('3 channels', 11, { clockHz: 30e6, fields: { channels: 3, clockRange: 1 } }),
  ];
}

function loopTests({ sections }: Datasheet): Test<CoreValues>[] {
  const common = { kind: 'loop', lines: 200 } as const;
  return [
    {
      ...common,
      name: 'black loop',
      section: sections.black,
      fields: { redBlackTarget: 64, blackDivisor: 8 },
      volts: [0.15, 0.6],
      start: { blackLoop: true },
      level: 'black',
      targetLsb: 64,
      bandLsb: 2,
      limits: { error: near(0, 1), lines: {} },
    },
    {
      ...common,
      name: 'AGC',
      section: sections.white,
      fields: {
        windowReference: 'BLKCLP',
        windowStart: 64,
        windowWidth: 80,
        agcTarget: 448,
        agcTolerance: 10,
        agcLines: 24,
      },
      volts: [0, 0.5],
      start: { agcOn: true },
      level: 'white',
      targetLsb: 960,
      bandLsb: 13,
      // The programmed tolerance, and the noise of a peak.
      limits: { error: near(0, 13), lines: {} },
    },
  ];
}

export const sixChannelPlan = (datasheet: Datasheet): TestPlan<CoreValues> => ({
  section: '6.5',
  fullScaleVolts: 1.2,
  clockHz: datasheet.adcHz,
  async start(port, pixels) {
    await port.set({
      serialUsesClock: true,
      inputProtection: false,
      blackLoop: false,
      clockDoubler: false,
      autoBlkclp: false,
    });
    await port.line(pixels);
  },
  loopsOff: { blackLoop: false },
  readSetUp: async (port, clockHz) => ({
    pixelHz: (clockHz * ((await port.get('clockDoubler')) ? 2 : 1) * 3) / (await port.get('channels')),
    isCds: await port.get('cds'),
  }),
  tests: [
    ...gainTests(datasheet),
    ...dacTests(datasheet),
    ...GAINS.map((at, n): Test<CoreValues> => ({
      kind: 'noise',
      ...at,
      limits: { snr: near(datasheet.snrDb[n], 1) },
    })),
    ...GAINS.map((at, n): Test<CoreValues> => ({
      kind: 'linearity',
      ...at,
      reference: 'end points',
      limits: datasheet.linearity[n],
    })),
    ...crosstalkTests(datasheet),
    ...latencyTests(datasheet),
    ...loopTests(datasheet),
  ],
});
