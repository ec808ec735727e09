import { coast, convertBlock } from '@scantwin/analog';
import { type LoopStep, measureLine } from '@scantwin/calibration';
import { BlockMemory, type Kernels, type Workspace, workspace } from '@scantwin/kernels';
import { RegisterFile } from '@scantwin/registers';
import { type AnalogBlock, isPerfectSource } from '@scantwin/sensor';
import { advance, type LineBlock, linesOf, periodPixels } from '@scantwin/timing';
import type { ChipJob, Converted } from './block-job';
import type { Plan, Setup } from './plan';
import type { Referee } from './referee';
import type { LoopRequest, Stopwatch } from './stages';
import type { BoardState } from './state';

/** A conversation with the calibration controller. */
export interface LoopLink {
  step(request: LoopRequest): Promise<LoopStep>;
  close(): void;
}

export interface ConversionPorts {
  openLoops(): LoopLink;
  readonly kernels?: Kernels;
  readonly stopwatch?: Stopwatch;
}

/** One chip converting lines under one set-up, with its loops. It moves the chip's state on as they go. */
export class Conversion {
  private readonly space: Workspace;
  private readonly joined = new BlockMemory();
  private loops: LoopLink | undefined;

  constructor(
    private readonly plan: Plan,
    private readonly state: BoardState,
    private readonly ports: ConversionPorts,
    private readonly referee: Referee,
  ) {
    this.space = workspace(ports.kernels);
  }

  get isLoopActive(): boolean {
    return this.plan.decoder.loops(this.state.cursor.scanLine) !== undefined;
  }

  get hasSensor(): boolean {
    return !isPerfectSource(this.state.input);
  }

  /** The codes of a block, each line of which is judged. */
  convert(analog: AnalogBlock): LineBlock | Promise<LineBlock> {
    return this.isLoopActive ? this.lineByLine(analog) : this.digitise(analog, false);
  }

  /** What another thread needs to convert the lines that come next. No loop may be active. */
  job(position: number, heardSetup: Setup | undefined): ChipJob {
    const { plan, state } = this;
    return { setup: plan.setup, position, start: state.cursor, state: state.analog, heardSetup };
  }

  /** Judges the next block, wherever it was converted, and moves the state past it. */
  accept({ state, figures }: Converted, isLoopActive = false): void {
    if (this.hasSensor) this.referee.judge(this.plan, figures, isLoopActive);
    this.state.analog = state;
    this.advance(figures.length);
  }

  /** Lets lines pass with no pixels made. Only the coupling capacitors feel them. */
  coast(lines: number): void {
    const { plan, state } = this;
    if (lines === 0) return;
    if (this.hasSensor)
      state.analog = coast(plan.analog, plan.path, state.analog, plan.timing.sequence[0], lines);
    this.advance(lines);
  }

  /** Ends the conversation with the calibration controller. A later block opens another. */
  close(): void {
    this.loops?.close();
    this.loops = undefined;
  }

  private digitise(analog: AnalogBlock, isLoopActive: boolean): LineBlock {
    const { plan, state } = this;
    const convert = (): ReturnType<typeof convertBlock> =>
      convertBlock(plan.analog, this.hasSensor ? plan.path : undefined, state.analog, analog, this.space);
    const result = this.ports.stopwatch ? this.ports.stopwatch('front end', convert) : convert();
    this.accept(result, isLoopActive);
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
      const levels = { ...analog, start, lines: [shape], values: analog.values.subarray(offset, end) };
      const line = this.digitise(levels, settings !== undefined);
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
}
