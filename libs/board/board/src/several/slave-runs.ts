import type { Diagnostic } from '@scantwin/diagnostics';
import { silencesLink } from '@scantwin/faults';
import { BlockMemory } from '@scantwin/kernels';
import type { AnalogBlock } from '@scantwin/sensor';
import type { LineBlock } from '@scantwin/timing';
import type { ChipJob, CodeBatch, Converted } from '../block-job';
import { watchLines } from '../calibration-watch';
import { Conversion } from '../conversion';
import type { Plan, Setup } from '../plan';
import { masterRows, SlaveRows } from './chip-rows';
import type { Slave } from './slave';
import type { SlavePlan } from './slave-plan';

/** One block on a link that the host hears. */
type HeardBatch = Omit<CodeBatch, 'diagnostics'>;

/** Lines passing through one slave under one set-up. */
export class SlaveRun {
  readonly conversion: Conversion;
  /** Set if the host hears its link. */
  readonly heardSetup: Setup | undefined;
  private readonly explain: (found: readonly Diagnostic[]) => Diagnostic[];
  private readonly rows: SlaveRows;

  constructor(
    readonly slave: Slave,
    plan: SlavePlan,
    masters: Plan,
    isListenedTo: boolean,
  ) {
    const setup = isListenedTo && plan.decoder.mutes().length === 0 ? slave.setupUnder(masters) : undefined;
    this.heardSetup = setup?.faults.some(silencesLink) ? undefined : setup;
    this.conversion = new Conversion(plan, slave.state, slave.ports, slave.referee);
    this.explain = watchLines(slave.core);
    this.rows = new SlaveRows(plan, masters);
  }

  async convert(sensors: AnalogBlock): Promise<LineBlock> {
    this.slave.catchUp();
    const codes = await this.conversion.convert(this.rows.of(sensors, this.slave.state.cursor));
    this.report();
    return codes;
  }

  job(): ChipJob {
    this.slave.catchUp();
    return this.conversion.job(this.slave.position, this.heardSetup);
  }

  accept(converted: Converted): void {
    this.slave.catchUp();
    this.conversion.accept(converted);
    this.report();
  }

  report(): void {
    this.slave.report(this.explain(this.slave.core.log.take()));
  }
}

/** The slaves' share of one run of chip 0's lines. */
export class SlaveRuns {
  private readonly memory = new BlockMemory();
  private heard: HeardBatch[] = [];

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

  /** The latest block, on each link that the host hears. */
  get batches(): readonly HeardBatch[] {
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
    return masterRows(sensors, this.masterChannels, this.memory);
  }

  jobs(): ChipJob[] {
    return this.runs.map((run) => run.job());
  }

  /** Takes on a block that was made from `jobs`. */
  accept(chips: readonly Converted[]): void {
    this.heard = [];
    this.runs.forEach((run, index) => {
      run.accept(chips[index]);
      if (run.heardSetup) this.heard.push({ setup: run.heardSetup, words: chips[index].words });
    });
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
