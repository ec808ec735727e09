import { between, MONOTONIC, near, type Test, type TesterPort, type TestPlan, upTo } from '../test-plan';
import type { Values } from './registers';

const pga = (code: number): Partial<Values> => ({ redPga: code, greenPga: code, bluePga: code });
const law = (code: number): number => 180 / (277 - code);
const MIN_GAIN = { fields: pga(0), gain: law(0) };
const MAX_GAIN = { fields: pga(255), gain: law(255) };
const inputs = ['R', 'G', 'B'];

const offsetDac = {
  kind: 'dac',
  steps: [-512, 511],
  fieldsAt: (step: number) => ({ redEvenDac: 0x200 + step }),
} as const;

const crosstalk = (channels: 2 | 3, lsb: number): Test<Values> => ({
  kind: 'crosstalk',
  name: `mode ${channels}`,
  input: 'G',
  aggressor: 'R',
  fields: { channels },
  low: { redPga: 0, redEvenDac: 0 },
  high: { redPga: 255, redEvenDac: 0x3ff },
  limits: { lsb: near(lsb, 0.1 * lsb) },
});

const latency = (channels: 1 | 2 | 3, clocks: number): Test<Values> => ({
  kind: 'latency',
  name: `mode ${channels}`,
  section: '6.6',
  fields: { channels },
  volts: [-1, 4],
  limits: { adcClocks: near(clocks, 0) },
});

const loop = {
  kind: 'loop',
  section: '7.4.12',
  fields: { calibrationMode: 'full', calibrationLines: 254, whiteTolerance: 15 },
  volts: [0.15, 1],
  start: { calibrate: true },
  lines: 200,
} as const;

const tests: Test<Values>[] = [
  {
    kind: 'gain',
    name: 'PGA',
    topCode: 255,
    law,
    fieldsAt: (redPga) => ({ redPga }),
    limits: { leastDb: between(-4.7, -4.2, -3.5), mostDb: between(17.7, 18.4, 18.9), badSteps: MONOTONIC },
  },
  {
    kind: 'transfer',
    name: 'least gain',
    ...MIN_GAIN,
    inputs,
    limits: { gain: between(0.58, 0.64, 0.7), mismatch: upTo(3, 0.3) },
  },
  {
    kind: 'transfer',
    name: 'most gain',
    ...MAX_GAIN,
    inputs,
    limits: { gain: between(7.7, 8.3, 8.8), mismatch: upTo(12.7, 1.27) },
  },
  {
    kind: 'transfer',
    name: 'CDS gain 1x',
    inputs,
    limits: {
      fullScaleVolts: {
        ...near(2.3, 0.06),
        conflict: {
          expected: 2.4,
          reason:
            "The table's 2.3 V is not twice its 1.22 V at 2x, and its DAC figures (614 mV for about 16,800 LSB) need 2.4 V",
        },
      },
    },
  },
  {
    kind: 'transfer',
    name: 'CDS gain 2x',
    fields: { cdsGain: 2 },
    gain: 2,
    inputs,
    limits: { fullScaleVolts: near(1.22, 0.06) },
  },
  {
    ...offsetDac,
    name: 'offset DAC',
    stepVolts: 1.2e-3,
    limits: {
      lowest: near(-614, 18),
      highest: near(614, 18),
      lowestLsb: { min: -17500, max: -16130 },
      highestLsb: { min: 16130, max: 17500 },
      step: near(1.2, 0.06),
      dnl: between(-0.85, 0.74, 2.4),
      inl: between(-2.5, 0.72, 2.5),
      badSteps: MONOTONIC,
    },
  },
  {
    ...offsetDac,
    name: 'offset DAC, CDS gain 2x',
    fields: { cdsGain: 2 },
    gain: 2,
    stepVolts: 0.6e-3,
    limits: { lowest: near(-307, 9), highest: near(307, 9) },
  },
  {
    kind: 'dac',
    name: 'digital offset',
    steps: [-64, 63],
    // It comes after the ADC, so the ADC's input is to stay where it is.
    stepVolts: 0,
    fieldsAt: (step) => ({ redEvenDigitalOffset: 0x40 + step }),
    limits: { lowestLsb: near(-2048, 2), highestLsb: near(2016, 2), stepLsb: near(32, 0.1) },
  },
  { kind: 'noise', name: 'least gain', ...MIN_GAIN, limits: { rms: { ...near(10, 1), max: 26 } } },
  { kind: 'noise', name: 'most gain', ...MAX_GAIN, limits: { rms: near(96, 9.6) } },
  {
    kind: 'linearity',
    name: 'mode 1',
    fields: { channels: 1 },
    reference: 'end points',
    limits: {
      inlLowest: { min: -75, typ: -25 },
      inlHighest: { typ: 18, max: 75 },
      dnlLowest: { min: -0.999, typ: -0.7 },
      dnlHighest: { typ: 0.8, max: 2.5 },
    },
  },
  crosstalk(3, 26),
  crosstalk(2, 17),
  latency(3, 24),
  latency(2, 21),
  latency(1, 19),
  // The targets are table 19's defaults. Black may be off by a digital step and the noise of the loop's average.
  {
    ...loop,
    name: 'black loop',
    level: 'black',
    targetLsb: 2048,
    bandLsb: 96,
    limits: { error: near(0, 48), lines: {} },
  },
  // White may be off by the programmed tolerance and the noise of a peak.
  {
    ...loop,
    name: 'white loop',
    level: 'white',
    targetLsb: 57344,
    bandLsb: 1024,
    limits: { error: near(0, 1024), lines: {} },
  },
];

async function change(port: TesterPort<Values>, fields: Partial<Values>): Promise<void> {
  await port.set({ lock: false });
  await port.set(fields);
  await port.set({ lock: true });
}

export const testPlan: TestPlan<Values> = {
  section: '6.5',
  fullScaleVolts: 2.4,
  clockHz: 15e6,
  async start(port, pixels) {
    await port.wait(0.05);
    await change(port, {
      crystal: false,
      inputClock: 'pixel-rate',
      master: true,
      outputEnable: true,
      state0Length: 10,
      lineLength: pixels,
      blackPixels: 32,
      activeStart: 64,
      activeEnd: pixels - 9,
    });
  },
  change,
  async lengthen(port, readoutPixels, periodPixels) {
    await change(port, { lineLength: readoutPixels });
    if (!(await port.get('master'))) await port.line(periodPixels);
  },
  loopsOff: {},
  async readSetUp(port, clockHz) {
    const ratio = ((await port.get('clockMultiplyM')) + 1) / ((await port.get('clockDivideN')) + 1);
    const clocksPerPixel = (await port.get('inputClock')) === 'pixel-rate' ? 1 : await port.get('channels');
    return { pixelHz: (clockHz * ratio) / clocksPerPixel, isCds: (await port.get('sampling')) === 'cds' };
  },
  tests,
};
