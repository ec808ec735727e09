import { MONOTONIC, near, type Test, type TestPlan, upTo } from '../test-plan';
import { PAIRS, type Values } from './registers';

const law = (code: number): number => 10 ** (code / 8 / 20);

const clamp = (name: string, gain0: number): Test<Values> => ({
  kind: 'loop',
  name: `black clamp, ${name}`,
  section: 'Offset DAC',
  // Far enough above code 0 for the noise at the highest gain, and within the DAC's reach of where black starts.
  fields: { gain0, blackLevel: 80 },
  volts: [0.11 / law(gain0), 0.5 / law(gain0)],
  start: { autoBlack: true },
  level: 'black',
  targetLsb: 80,
  bandLsb: gain0 === 0 ? 2 : 20,
  // The loop passes on the noise of its eight pixels, so half a code takes many lines to resolve.
  lines: gain0 === 0 ? 200 : 6000,
  limits: { error: near(0, 0.5), ...(gain0 === 0 && { lines: {} }) },
});

const RANGE_CONFLICT =
  'The table has ±93 mV, but the register description has 127 steps of 0.4 LSB, which are 49.6 mV';

const tests: Test<Values>[] = [
  {
    kind: 'gain',
    name: 'PGA',
    section: 'PGA',
    topCode: 255,
    law,
    fieldsAt: (gain0) => ({ gain0 }),
    limits: {
      leastDb: near(0, 0.25),
      mostDb: near(32, 0.25),
      meanStepDb: near(0.125, 0.005),
      lawError: upTo(5, 0),
      badSteps: MONOTONIC,
    },
  },
  {
    kind: 'transfer',
    name: '0 dB',
    section: 'CDS',
    inputs: ['VIN'],
    limits: { fullScaleVolts: near(1, 0.03) },
  },
  {
    kind: 'dac',
    name: 'offset DAC',
    section: 'Offset DAC',
    steps: [-127, 127],
    stepVolts: 0.4 / 1024,
    fieldsAt: (step) => ({ offset0: step < 0 ? 0x80 - step : step }),
    limits: {
      lowest: { ...near(-93, 1.5), conflict: { expected: -49.6, reason: RANGE_CONFLICT } },
      highest: { ...near(93, 1.5), conflict: { expected: 49.6, reason: RANGE_CONFLICT } },
      stepLsb: near(0.4, 0.02),
      badSteps: MONOTONIC,
    },
  },
  { kind: 'noise', name: '27 MHz', limits: { snr: near(60, 1) } },
  { kind: 'noise', name: '20 MHz', clockHz: 20e6, limits: { snr: near(61, 1) } },
  {
    kind: 'linearity',
    name: '27 MHz',
    reference: 'end points',
    limits: {
      inlLowest: near(-1.5, 0.75),
      inlHighest: near(3, 0.75),
      dnlLowest: { min: -1, typ: -0.5 },
      dnlHighest: { typ: 0.5, max: 1.5 },
      missingCodes: { max: 0 },
    },
  },
  {
    kind: 'spectrum',
    name: '27 MHz',
    limits: { thd: near(-51, 2), enob: near(7.5, 0.15), snr: {}, sfdr: {} },
  },
  {
    kind: 'spectrum',
    name: '20 MHz',
    clockHz: 20e6,
    limits: { thd: near(-60, 2), enob: near(7.6, 0.15) },
  },
  { kind: 'latency', name: 'pipeline', section: 'AC', volts: [-0.5, 2], limits: { adcClocks: near(7, 0) } },
  clamp('0 dB', 0),
  clamp('32 dB', 255),
];

export const testPlan: TestPlan<Values> = {
  section: 'Full Channel',
  fullScaleVolts: 1,
  clockHz: 27e6,
  async start(port, pixels) {
    await port.set({ autoBlack: false });
    await port.line(pixels);
  },
  loopsOff: { autoBlack: false },
  magnified: Object.fromEntries(
    PAIRS.flatMap((pair) => [
      [`gain${pair}`, 150],
      [`offset${pair}`, 127],
    ]),
  ),
  readSetUp: (_port, clockHz) => Promise.resolve({ pixelHz: clockHz, isCds: true }),
  tests,
};
