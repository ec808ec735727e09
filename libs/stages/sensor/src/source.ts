import type { Workspace } from '@scantwin/kernels';
import { blockSamples, type Cursor, type LineBlock, lineSlots, linesOf, shapeOf } from '@scantwin/timing';
import type { Bed } from './bed';
import type { Charge } from './exposure';
import { generate, isPerfectSource, type PerfectSource } from './perfect-source';
import { Readout, type SensorSettings } from './readout';
import type { Scene, View } from './scene';

export type SourceSettings = SensorSettings;

/** Each pixel's settled signal, in volts towards white: `zeroVolts + value × voltsPerStep`. */
export interface AnalogBlock extends LineBlock {
  readonly zeroVolts: number;
  readonly voltsPerStep: number;
}

/** The sensor as the source of a block. */
export interface SensorSource {
  readonly kind: 'sensor';
  /** Its charge as each line begins, from the block's first line on. */
  readonly charges: Iterator<Charge, never>;
  readonly sceneOf: (view: View) => Scene;
  /** Set if the sensor rides on a carriage. */
  readonly bed?: Bed;
}

/** The first stage: `count` lines of what reaches the chip's inputs. */
export function sourceBlock(
  settings: SourceSettings,
  input: SensorSource | PerfectSource,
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
  const readout = new Readout(settings, input.sceneOf, kernels, input.bed);
  slots.forEach((slot, index) => readout.line(slot, input.charges.next().value, lines[index]));
  return { ...block, zeroVolts: readout.zeroVolts, voltsPerStep: readout.voltsPerStep };
}
