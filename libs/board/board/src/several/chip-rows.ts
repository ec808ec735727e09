import { BlockMemory } from '@scantwin/kernels';
import type { AnalogBlock } from '@scantwin/sensor';
import { blockSamples, type Cursor, lineSlots, linesOf, shapeOf } from '@scantwin/timing';
import type { Plan } from '../plan';
import type { SlavePlan } from './slave-plan';

// The sensor is simulated once, with a row for every chip's inputs. Each chip takes its own from that block.

/** Where a slave's line lies in chip 0's. */
interface Framing {
  readonly startPixel: number;
  /** The slave's pixels for each of chip 0's. */
  readonly rate: number;
  /** Set if the line may start anywhere, so that it runs on into the sensor's next. */
  readonly wraps: boolean;
}

function sampleRow(from: Uint16Array, into: Uint16Array, framing: Framing, restLevel: number): void {
  const { startPixel, rate, wraps } = framing;
  if (rate === 1 && !wraps) {
    const first = Math.min(Math.max(-startPixel, 0), into.length);
    const part = from.subarray(startPixel + first, Math.max(startPixel + into.length, 0));
    into
      .fill(restLevel, 0, first)
      .fill(restLevel, first + part.length)
      .set(part, first);
    return;
  }
  for (let pixel = 0; pixel < into.length; pixel++) {
    const place = startPixel + Math.floor(pixel / rate);
    into[pixel] = from.at(place % from.length) as number;
  }
}

/** A slave's own inputs, cut into its own lines. */
export class SlaveRows {
  private readonly memory = new BlockMemory();
  private readonly framing: Framing;

  constructor(
    private readonly plan: SlavePlan,
    private readonly masters: Plan,
  ) {
    this.framing = { startPixel: plan.startPixel, rate: plan.rate, wraps: plan.isFreeRunning };
  }

  /** `start` is the slave's own cursor. Valid until the next call. */
  of(sensors: AnalogBlock, start: Cursor): AnalogBlock {
    const { plan, masters, framing } = this;
    const count = sensors.lines.length;
    const slots = lineSlots(plan.timing, start, count);
    const mastersSlots = framing.wraps ? lineSlots(masters.timing, sensors.start, count) : undefined;
    const lines = slots.map(({ program }) => shapeOf(program));
    const rows = plan.source.inputs.map((input) => masters.source.inputs.indexOf(input));
    const values = this.memory.levels(blockSamples(lines, rows.length));
    const block = { ...sensors, start, lines, channels: rows.length, values };
    const restLevel = Math.round(-sensors.zeroVolts / sensors.voltsPerStep);
    const given = linesOf(sensors);
    linesOf(block).forEach((line, index) => {
      const startPixel = mastersSlots
        ? plan.driftedStartPixel(slots[index], mastersSlots[index])
        : framing.startPixel;
      line.rows.forEach((into, channel) =>
        sampleRow(given[index].rows[rows[channel]], into, { ...framing, startPixel }, restLevel),
      );
    });
    return block;
  }
}

/** Chip 0's inputs, which are the first `channels` rows of each line. */
export function masterRows(sensors: AnalogBlock, channels: number, memory: BlockMemory): AnalogBlock {
  if (channels === sensors.channels) return sensors;
  const own = { ...sensors, channels, values: memory.levels(blockSamples(sensors.lines, channels)) };
  const given = linesOf(sensors);
  linesOf(own).forEach(({ rows }, line) => rows.forEach((row, index) => row.set(given[line].rows[index])));
  return own;
}
