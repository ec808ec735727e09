import type { Diagnostic } from '@scantwin/diagnostics';
import { silencesLink } from '@scantwin/faults';
import { BlockMemory } from '@scantwin/kernels';
import type { AnalogBlock } from '@scantwin/sensor';
import { blockSamples, type LineBlock, lineSlots, linesOf, shapeOf } from '@scantwin/timing';
import { watchLines } from '../calibration-watch';
import { Conversion } from '../conversion';
import type { Plan, Setup } from '../plan';
import type { Slave } from './slave';
import type { SlavePlan } from './slave-plan';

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

/** Lines passing through one slave under one set-up. */
export class SlaveRun {
  readonly conversion: Conversion;
  /** Set if the host hears its link. */
  readonly heardSetup: Setup | undefined;
  private readonly memory = new BlockMemory();
  private readonly explain: (found: readonly Diagnostic[]) => Diagnostic[];
  private readonly framing: Framing;

  constructor(
    readonly slave: Slave,
    private readonly plan: SlavePlan,
    private readonly masters: Plan,
    isListenedTo: boolean,
  ) {
    const setup = isListenedTo && plan.decoder.mutes().length === 0 ? slave.setupUnder(masters) : undefined;
    this.heardSetup = setup?.faults.some(silencesLink) ? undefined : setup;
    this.conversion = new Conversion(plan, slave.state, slave.ports, slave.referee);
    this.explain = watchLines(slave.core);
    this.framing = { startPixel: plan.startPixel, rate: plan.rate, wraps: plan.isFreeRunning };
  }

  async convert(sensors: AnalogBlock): Promise<LineBlock> {
    this.slave.catchUp();
    const codes = await this.conversion.convert(this.sampled(sensors));
    this.report();
    return codes;
  }

  report(): void {
    this.slave.report(this.explain(this.slave.core.log.take()));
  }

  /** The slave's own inputs, cut into its own lines. */
  private sampled(sensors: AnalogBlock): AnalogBlock {
    const { plan, masters, framing } = this;
    const start = this.slave.state.cursor;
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

/** The slaves' share of one run of chip 0's lines. The sensor is simulated once, with a row for every chip's inputs. */
export class SlaveRuns {
  private readonly memory = new BlockMemory();
  private heard: { readonly setup: Setup; readonly block: LineBlock }[] = [];

  constructor(
    private readonly runs: readonly SlaveRun[],
    private readonly masterChannels: number,
  ) {}

  get isLoopActive(): boolean {
    return this.runs.some(({ conversion }) => conversion.isLoopActive);
  }

  get isHeard(): boolean {
    return this.runs.some(({ heardSetup }) => heardSetup);
  }

  /** The codes of the latest block, on each link that the host hears. */
  get batches(): readonly { readonly setup: Setup; readonly block: LineBlock }[] {
    return this.heard;
  }

  needsMoreLines(): boolean {
    return this.runs.some(({ slave }) => slave.referee.needsMoreLines());
  }

  /** Converts the slaves' rows of a block, and gives chip 0's. */
  async take(sensors: AnalogBlock): Promise<AnalogBlock> {
    this.heard = [];
    for (const run of this.runs) {
      const block = await run.convert(sensors);
      if (run.heardSetup) this.heard.push({ setup: run.heardSetup, block });
    }
    const channels = this.masterChannels;
    const own = { ...sensors, channels, values: this.memory.levels(blockSamples(sensors.lines, channels)) };
    const given = linesOf(sensors);
    linesOf(own).forEach(({ rows }, line) => rows.forEach((row, index) => row.set(given[line].rows[index])));
    return own;
  }

  coast(lines: number): void {
    for (const run of this.runs) {
      run.conversion.coast(lines);
      run.report();
    }
  }

  close(): void {
    for (const { conversion } of this.runs) conversion.close();
  }
}
