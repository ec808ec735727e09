import { type AnalogState, convertBlock, stateChange } from '@scantwin/analog';
import { BlockMemory, type Kernels, type Workspace, workspace } from '@scantwin/kernels';
import { type AnalogBlock, isPerfectSource } from '@scantwin/sensor';
import { advance } from '@scantwin/timing';
import type { BlockJob, ChipJob, Converted } from '../block-job';
import { Plan } from '../plan';
import { masterRows, SlaveRows } from '../several/chip-rows';
import { SlavePlan } from '../several/slave-plan';
import { blockSource, linkEncoder, type Pages, type Stopwatch } from '../stages';

export interface MadeBlock {
  /** Set if the job has no chips. */
  readonly levels?: AnalogBlock;
  readonly chips: readonly Converted[];
}

/** A block whose levels are made. The rest needs each chip's state, as the block before leaves it. */
export interface BegunBlock {
  /** Takes next to no time. */
  readonly statesAfter: (before: readonly AnalogState[]) => AnalogState[];
  readonly finish: (before: readonly AnalogState[]) => MadeBlock;
}

/** Where a made block lies: one memory for each chip's words, or one for the levels. */
export const memoriesFor = ({ chips }: BlockJob, buffers: readonly ArrayBuffer[] = []): BlockMemory[] =>
  Array.from(
    { length: Math.max(chips.length, 1) },
    (_, index) => new BlockMemory(ArrayBuffer, buffers.at(index)),
  );

/** One chip's front end and link. */
class ChipMaker {
  private readonly plan: Plan;
  private readonly slaveRows: SlaveRows | undefined;
  private readonly rows = new BlockMemory();
  private readonly codes: Workspace;
  private readonly words: { kernels: Kernels; memory: BlockMemory };
  private readonly encode: ReturnType<typeof linkEncoder>;

  constructor(
    private readonly job: ChipJob,
    masters: Plan,
    private readonly hasSensor: boolean,
    private readonly kernels: Kernels,
    private readonly time: Stopwatch,
  ) {
    const slave = job.position > 0 ? SlavePlan.rebuilt(masters, job.setup, job.position) : undefined;
    this.plan = slave ?? masters;
    this.slaveRows = slave && new SlaveRows(slave, masters);
    this.codes = workspace(kernels);
    this.words = workspace(kernels);
    this.encode = linkEncoder(this.words);
  }

  rowsOf(sensors: AnalogBlock, firstLine: number): AnalogBlock {
    const { plan, slaveRows, job } = this;
    return slaveRows
      ? slaveRows.of(sensors, advance(plan.timing, job.start, firstLine))
      : masterRows(sensors, plan.analog.channels.length, this.rows);
  }

  changeBy(rows: AnalogBlock): (before: AnalogState) => AnalogState {
    const { plan, kernels } = this;
    if (!this.hasSensor) return (before) => before;
    return this.time('front end', () => stateChange(plan.analog, plan.path, rows, kernels));
  }

  convert(rows: AnalogBlock, before: AnalogState, memory: BlockMemory): Converted {
    const { plan, time } = this;
    const { heardSetup } = this.job;
    const { state, figures, block } = time('front end', () =>
      convertBlock(plan.analog, this.hasSensor ? plan.path : undefined, before, rows, this.codes),
    );
    this.words.memory = memory;
    return { state, figures, words: heardSetup && time('link', () => this.encode(heardSetup, block)) };
  }
}

/** Takes one thread's blocks of a job from the sensor to the link, one at a time and in rising order. */
export class BlockMaker {
  private readonly source: ReturnType<typeof blockSource>;
  private readonly levels = new BlockMemory();
  private readonly chips: readonly ChipMaker[];

  constructor(
    private readonly job: BlockJob,
    pages: Pages,
    private readonly kernels: Kernels,
    private readonly time: Stopwatch,
  ) {
    const plan = new Plan(job.source.setup);
    const hasSensor = !isPerfectSource(job.source.input);
    this.source = blockSource(job.source, pages, plan);
    this.chips = job.chips.map((chip) => new ChipMaker(chip, plan, hasSensor, kernels, time));
  }

  begin(index: number, memories: readonly BlockMemory[]): BegunBlock {
    const { chips, kernels } = this;
    const endsAtLevels = chips.length === 0;
    const firstLine = index * this.job.source.blockLines;
    const memory = endsAtLevels ? memories[0] : this.levels;
    const levels = this.time('sensor', () => this.source(firstLine, { kernels, memory }));
    const rows = chips.map((chip) => chip.rowsOf(levels, firstLine));
    const changes = chips.map((chip, n) => chip.changeBy(rows[n]));
    return {
      statesAfter: (before) => changes.map((change, n) => change(before[n])),
      finish: (before) => ({
        levels: endsAtLevels ? levels : undefined,
        chips: chips.map((chip, n) => chip.convert(rows[n], before[n], memories[n])),
      }),
    };
  }
}
