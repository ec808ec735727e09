import type { AnalogBlock } from '@scantwin/sensor';
import { type LineBlock, secondsBetween } from '@scantwin/timing';
import type { BlockJob, CodeBatch, Converted } from './block-job';
import { Conversion, type ConversionPorts } from './conversion';
import type { Plan, Setup } from './plan';
import type { Referee } from './referee';
import { SensorRun } from './sensor-time';
import type { SlaveRuns } from './several/slave-runs';
import type { SourceRequest } from './stages';
import { type BoardState, nextStartSeconds } from './state';

/** How the front end reaches the stages beside it, in this process or in others. */
export interface FrontEndPorts extends ConversionPorts {
  source(request: SourceRequest): Iterable<AnalogBlock> | AsyncIterable<AnalogBlock>;
  /** Set if other threads can take whole blocks from the sensor to the link. It gives each chip's part of each block. */
  readonly makeBlocks?: (job: BlockJob) => AsyncIterable<readonly Converted[]>;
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
  private readonly conversion: Conversion;
  private readonly sensor: SensorRun;

  constructor(
    readonly plan: Plan,
    private readonly state: BoardState,
    private readonly ports: FrontEndPorts,
    private readonly referee: Referee,
    private readonly slaves?: SlaveRuns,
  ) {
    this.conversion = new Conversion(plan, state, ports, referee);
    this.sensor = new SensorRun(plan, state);
  }

  /** Simulates lines, and has each one judged. */
  async *convert(lines: number, blockSamples = DEFAULT_BLOCK_SAMPLES): AsyncGenerator<LineBlock> {
    try {
      for await (const analog of this.ports.source(this.request(lines, blockSamples))) {
        yield this.conversion.convert(this.slaves ? await this.slaves.take(analog) : analog);
      }
    } finally {
      this.conversion.close();
      this.slaves?.close();
    }
  }

  /** The same, for a caller that wants no codes but to encode them under `heardSetup`. They may come as words. */
  async *pass(
    lines: number,
    blockSamples = DEFAULT_BLOCK_SAMPLES,
    heardSetup?: Setup,
  ): AsyncGenerator<Pick<CodeBatch, 'block' | 'words'>> {
    const { conversion, slaves } = this;
    const { makeBlocks } = this.ports;
    // Under a loop, each line's codes set the next line's gains.
    if (!makeBlocks || this.isLoopActive) {
      for await (const block of this.convert(lines, blockSamples)) yield { block };
      return;
    }
    const chips = [conversion.job(0, heardSetup), ...(slaves?.jobs() ?? [])];
    for await (const [own, ...others] of makeBlocks({ source: this.request(lines, blockSamples), chips })) {
      slaves?.accept(others);
      conversion.accept(own);
      yield { words: own.words };
    }
  }

  /** Lets lines pass that nobody looks at, simulating only those that leave something behind or may show a mistake. */
  async skip(lines: number, signal?: AbortSignal): Promise<void> {
    let left = lines;
    const simulate = async (most: number): Promise<void> => {
      const count = Math.min(left, most);
      if (count === 0) return;
      left -= count;
      const blocks = this.pass(count);
      while (!(await blocks.next()).done) if (signal?.aborted) await blocks.throw(signal.reason);
    };
    while (left > 0 && this.isLoopActive) await simulate(BATCH_LINES);
    if (!this.conversion.hasSensor) return this.coast(left);
    const isCoupled = this.plan.setup.conditions.hardware.inputs.coupling === 'ac';
    const tail = isCoupled ? SIMULATED_TAIL_LINES : 0;
    if (left > tail) await simulate(SIMULATED_HEAD_LINES);
    while (left > tail && (this.referee.needsMoreLines() || this.slaves?.needsMoreLines()))
      await simulate(BATCH_LINES);
    this.coast(Math.max(left - tail, 0));
    await simulate(tail);
  }

  coast(lines: number): void {
    this.conversion.coast(lines);
    this.slaves?.coast(lines);
  }

  /** Moves the clock to the end of the lines that have passed since `fromScanPixel`. */
  finish(fromScanPixel: number): void {
    const { plan, state } = this;
    state.nextLineSeconds =
      nextStartSeconds(state) + secondsBetween(plan.timing, fromScanPixel, state.cursor.scanPixel);
    if (state.cursor.scanPixel !== fromScanPixel) state.isTriggered = false;
    this.sensor.finish();
  }

  private get isLoopActive(): boolean {
    return this.conversion.isLoopActive || (this.slaves?.isLoopActive ?? false);
  }

  private request(lines: number, blockSamples: number): SourceRequest {
    const { plan, state } = this;
    return {
      setup: { ...plan.setup, registers: plan.setup.registers.slice() },
      input: state.input,
      start: state.cursor,
      charge: this.sensor.charge,
      track: state.motion?.track,
      lines,
      blockLines: plan.blockLines(blockSamples),
    };
  }
}
