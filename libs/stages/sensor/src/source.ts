import type { Workspace } from '@scantwin/kernels';
import { blockSamples, type Cursor, type LineBlock, lineSlots, linesOf, shapeOf } from '@scantwin/timing';
import { generate, isPerfectSource, type PerfectSource } from './perfect-source';
import { Readout, type SensorSettings } from './readout';
import type { Scene } from './scene';

export type SourceSettings = SensorSettings;

/** Each pixel's settled signal, in volts towards white: `zeroVolts + value × voltsPerStep`. */
export interface AnalogBlock extends LineBlock {
  readonly zeroVolts: number;
  readonly voltsPerStep: number;
}

/** The first stage: `count` lines of what reaches the chip's inputs. */
export function sourceBlock(
  settings: SourceSettings,
  input: Scene | PerfectSource,
  start: Cursor,
  count: number,
  { kernels, memory }: Workspace,
): AnalogBlock {
  const slots = lineSlots(settings.timing, start, count);
  const shapes = slots.map((slot) => shapeOf(slot.program));
  const channels = settings.inputs.length;
  const block = { start, lines: shapes, channels, values: memory.levels(blockSamples(shapes, channels)) };
  const lines = linesOf(block);
  if (isPerfectSource(input)) return { ...block, ...generate(input, lines) };
  kernels.arena.reset();
  const readout = new Readout(settings, input, kernels);
  slots.forEach((slot, index) => readout.line(slot, lines[index]));
  return { ...block, zeroVolts: readout.zeroVolts, voltsPerStep: readout.voltsPerStep };
}
