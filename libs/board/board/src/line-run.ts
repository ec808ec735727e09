import { coast, convertBlock } from '@scantwin/analog';
import { type LoopStep, measureLine } from '@scantwin/calibration';
import { BlockMemory, type Kernels, type Workspace, workspace } from '@scantwin/kernels';
import { RegisterFile } from '@scantwin/registers';
import { type AnalogBlock, isPerfectSource } from '@scantwin/sensor';
import { advance, type LineBlock, linesOf, periodPixels, secondsBetween } from '@scantwin/timing';
import type { Plan } from './plan';
import type { Referee } from './referee';
import { SensorRun } from './sensor-time';
import type { LoopRequest, SourceRequest, Stopwatch } from './stages';
import type { BoardState } from './state';

/** A conversation with the calibration controller. */
export interface LoopLink {
  step(request: LoopRequest): Promise<LoopStep>;
  close(): void;
}

/** How the front end reaches the stages beside it, in this process or in others. */
export interface FrontEndPorts {
  source(request: SourceRequest): Iterable<AnalogBlock> | AsyncIterable<AnalogBlock>;
  openLoops(): LoopLink;
  readonly kernels?: Kernels;
  readonly stopwatch?: Stopwatch;
}

export const DEFAULT_BLOCK_SAMPLES = 1 << 19;
/** Of lines that nobody looks at, the last so many are simulated: enough for the input clamp to find its level. */
const SIMULATED_TAIL_LINES = 256;
/** So are the first so many, which show what the set-up and the pause before them do to the signal. */
const SIMULATED_HEAD_LINES = 16;
/** While a loop runs or a page is in doubt, skipped lines are simulated so many at a time, to see whether that has ended. */
const BATCH_LINES = 256;

/** Lines passing through the front end under one set-up. It moves the board's state on as they go. */
export class LineRun {
  private readonly space: Workspace;
  private readonly joined = new BlockMemory();
  private readonly sensor: SensorRun;
  private loops: LoopLink | undefined;

  constructor(
    readonly plan: Plan,
    private readonly state: BoardState,
    private readonly ports: FrontEndPorts,
    private readonly referee: Referee,
  ) {
    this.space = workspace(ports.kernels);
    this.sensor = new SensorRun(plan, state);
  }

  get isLoopActive(): boolean {
    return this.plan.decoder.loops(this.state.cursor.scanLine) !== undefined;
  }

  get hasSensor(): boolean {
    return !isPerfectSource(this.state.input);
  }

  /** Simulates lines, and has each one judged. */
  async *convert(lines: number, blockSamples = DEFAULT_BLOCK_SAMPLES): AsyncGenerator<LineBlock> {
    const { plan, state } = this;
    const blockLines = plan.blockLines(blockSamples);
    const setup = { ...plan.setup, registers: plan.setup.registers.slice() };
    try {
      for await (const analog of this.ports.source({
        setup,
        input: state.input,
        start: state.cursor,
        charge: this.sensor.charge,
        track: state.motion?.track,
        lines,
        blockLines,
      })) {
        yield this.isLoopActive ? await this.lineByLine(analog) : this.digitise(analog);
      }
    } finally {
      this.loops?.close();
      this.loops = undefined;
    }
  }

  /** Lets lines pass that nobody looks at, simulating only those that leave something behind or may show a mistake. */
  async skip(lines: number, signal?: AbortSignal): Promise<void> {
    let left = lines;
    const simulate = async (most: number): Promise<void> => {
      const count = Math.min(left, most);
      if (count === 0) return;
      left -= count;
      const blocks = this.convert(count);
      while (!(await blocks.next()).done) if (signal?.aborted) await blocks.throw(signal.reason);
    };
    while (left > 0 && this.isLoopActive) await simulate(BATCH_LINES);
    if (!this.hasSensor) return this.coast(left);
    const isCoupled = this.plan.setup.conditions.hardware.inputs.coupling === 'ac';
    const tail = isCoupled ? SIMULATED_TAIL_LINES : 0;
    if (left > tail) await simulate(SIMULATED_HEAD_LINES);
    while (left > tail && this.referee.needsMoreLines()) await simulate(BATCH_LINES);
    this.coast(Math.max(left - tail, 0));
    await simulate(tail);
  }

  /** Lets lines pass with no pixels made. Only the coupling capacitors feel them. */
  coast(lines: number): void {
    const { plan, state } = this;
    if (lines === 0) return;
    if (this.hasSensor)
      state.analog = coast(plan.analog, plan.path, state.analog, plan.timing.sequence[0], lines);
    this.advance(lines);
  }

  private digitise(analog: AnalogBlock): LineBlock {
    const { plan, state } = this;
    const convert = (): ReturnType<typeof convertBlock> =>
      convertBlock(plan.analog, this.hasSensor ? plan.path : undefined, state.analog, analog, this.space);
    const result = this.ports.stopwatch ? this.ports.stopwatch('front end', convert) : convert();
    if (this.hasSensor) this.referee.judge(plan, result.figures, this.isLoopActive);
    state.analog = result.state;
    this.advance(analog.lines.length);
    return result.block;
  }

  /** While a loop is active, each line's statistics set the next line's gains and offsets. */
  private async lineByLine(analog: AnalogBlock): Promise<LineBlock> {
    const { plan, state } = this;
    const file = new RegisterFile(plan.chip.table, state.registers);
    const values = this.joined.levels(analog.values.length);
    let offset = 0;
    for (const shape of analog.lines) {
      const start = state.cursor;
      const settings = plan.decoder.loops(start.scanLine);
      const end = offset + analog.channels * periodPixels(shape);
      const line = this.digitise({
        ...analog,
        start,
        lines: [shape],
        values: analog.values.subarray(offset, end),
      });
      values.set(line.values, offset);
      offset = end;
      if (!settings) continue;
      const statistics = measureLine(
        settings.windows,
        linesOf(line)[0].rows.map((row) => row.subarray(shape.intervalPixels)),
      );
      this.loops ??= this.ports.openLoops();
      const step = await this.loops.step({
        setup: plan.setup,
        scanLine: start.scanLine,
        state: state.loops,
        statistics,
      });
      state.loops = step.state;
      this.referee.reportLoop(step.diagnostics, start.line);
      this.applyWrites(file, step.writes);
    }
    return { start: analog.start, lines: analog.lines, channels: analog.channels, values };
  }

  private applyWrites(file: RegisterFile, writes: LoopStep['writes']): void {
    const { plan, state } = this;
    const isField = (name: string): boolean => file.table.has(name);
    const changes = Object.entries(writes).filter(
      ([name, code]) => (isField(name) ? file.code(name) : state.latched[name]) !== code,
    );
    for (const [name, code] of changes) {
      if (isField(name)) file.setCode(name, code);
      else state.latched = { ...state.latched, [name]: code };
    }
    if (changes.length > 0) plan.gainsChanged(state.latched);
  }

  private advance(lines: number): void {
    const { plan, state } = this;
    state.cursor = advance(plan.timing, state.cursor, lines);
  }

  /** Moves the clock to the end of the lines that have passed since `fromScanPixel`. */
  finish(fromScanPixel: number): void {
    const { plan, state } = this;
    state.nextLineSeconds =
      Math.max(state.nextLineSeconds, state.seconds) +
      secondsBetween(plan.timing, fromScanPixel, state.cursor.scanPixel);
    if (state.cursor.scanPixel !== fromScanPixel) state.isTriggered = false;
    this.sensor.finish();
  }
}
