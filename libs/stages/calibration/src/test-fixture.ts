import type { GainSearch } from './gain-search';
import type { Integrator } from './integrator';
import type { Knob, SteppedKnob } from './knob';
import type { OffsetServo } from './offset-servo';
import type { CalibrationRun, LoopChannel } from './run';
import type { RowStatistics } from './statistics';

export const windows = { black: { fromPixel: 0, pixels: 8 } };

export const knob = (field: string, code: number, topCode = 255): Knob => ({ field, code, topCode });

/** An 8-bit DAC that adds nothing at code 128. */
export const dac = (field: string, stepLsb: number, code = 128): SteppedKnob => ({
  ...knob(field, code),
  stepLsb,
  zeroCode: 128,
});

export const row = (blackLsb: number, whitePeak = 0, oddLessEvenLsb = 0): RowStatistics => ({
  evenBlack: blackLsb - oddLessEvenLsb / 2,
  oddBlack: blackLsb + oddLessEvenLsb / 2,
  whitePeak,
});

/** A channel whose registers hold `codes`, under the names `dacR`, `pgaR` and `doubler` for channel R. */
export const loopChannel = (
  name: string,
  codes: Readonly<Record<string, number>>,
  changes: Partial<LoopChannel> = {},
): LoopChannel => ({
  name,
  rows: [0],
  offsets: [{ pixels: 'all', analog: dac(`dac${name}`, 40, codes[`dac${name}`]) }],
  pga: knob(`pga${name}`, codes[`pga${name}`] ?? 0),
  doubler: { ...knob('doubler', codes.doubler ?? 0, 1), sharedBy: [name] },
  ...changes,
});

export const run = (changes: Partial<CalibrationRun>): CalibrationRun => ({
  windows,
  runField: 'run',
  lines: 20,
  topLsb: 65535,
  black: { targetLsb: 1000, analogScaling: 1, digitalScaling: 1 },
  channels: [],
  bimodal: [],
  section: '1',
  ...changes,
});

export const gainSearch = (pgaCode: number, line: number, changes: Partial<GainSearch> = {}): GainSearch => ({
  channels: [{ name: 'R', pga: knob('pga', pgaCode), statusBit: 2 }],
  search: 'binary',
  targetLsb: 800,
  toleranceLsb: 4,
  topLsb: 1023,
  subtractsBlack: false,
  runField: 'run',
  counter: knob('counter', line),
  lines: 12,
  isHeld: false,
  status: { ...knob('status', 0), clearsAtStart: true },
  section: '1',
  ...changes,
});

/** A fine step is 2 LSB, and the coarse DAC runs from 1 to 15. */
export const servo = (
  { fine = 128, coarse, sticks = false }: { fine?: number; coarse?: number; sticks?: boolean },
  changes: Partial<OffsetServo> = {},
): OffsetServo => ({
  channels: [
    {
      name: 'R',
      targetLsb: 500,
      fine: dac('fine', 2, fine),
      coarse: coarse === undefined ? undefined : { ...knob('coarse', coarse, 15), lowestCode: 1, sticks },
    },
  ],
  share: 1 / 4,
  tradeCodes: 20,
  section: '1',
  ...changes,
});

export const integrator = (steps: number): Integrator => ({
  window: windows.black,
  targetLsb: 100,
  stepsPerLsb: 1 / 16,
  steps,
  maxSteps: 50,
  slackLsb: 2,
  writesFor: (dac) => ({ dac }),
  section: '1',
  advice: 'Reduce the offset',
});
