import { idle } from '@scantwin/analog';
import { silencesLink } from '@scantwin/faults';
import { type LineBlock, linesBeginningWithin, secondsBetween } from '@scantwin/timing';
import type { CodeBatch } from './block-job';
import { DigitalCore } from './digital-core';
import { FaultSchedule } from './fault-schedule';
import type { BoardInfo } from './info';
import { type FrontEndPorts, LineRun } from './line-run';
import { Motion } from './motion';
import { Plan } from './plan';
import { type Attention, Referee } from './referee';
import { pauseSensor } from './sensor-time';
import { SerialBus } from './serial-bus';
import { ChipGroup } from './several/chip-group';
import type { SlaveRuns } from './several/slave-runs';
import { type BoardState, copyOfSetup, nextStartSeconds, setupOf } from './state';
import { watchTravel } from './travel-watch';

/** Lines that pass under one set-up and one set of faults. */
interface Stretch {
  readonly run: LineRun;
  readonly lines: number;
  readonly slaves?: SlaveRuns;
}

/** A board as its time passes. */
export class Timeline {
  readonly core: DigitalCore;
  readonly faults: FaultSchedule;
  readonly bus: SerialBus;
  readonly referee: Referee;
  readonly motion: Motion | undefined;
  /** Set if the board has several chips. The parts above are then chip 0's. */
  readonly group: ChipGroup | undefined;

  constructor(
    readonly info: BoardInfo,
    readonly state: BoardState,
    private readonly ports: FrontEndPorts,
  ) {
    this.core = new DigitalCore(info, state);
    this.faults = new FaultSchedule(this.core);
    this.bus = new SerialBus(this.core, this.faults);
    this.referee = new Referee(this.core, ports.kernels);
    this.motion = state.motion && new Motion(this.core);
    this.group = state.slaves && new ChipGroup(this.core, this.bus, ports);
  }

  async wait(seconds: number, signal?: AbortSignal): Promise<void> {
    const { state, core } = this;
    const until = state.seconds + seconds;
    const wanted = ({ timing }: Plan): number =>
      linesBeginningWithin(timing, state.cursor, until - nextStartSeconds(state));
    for (const { run, lines } of this.stretches(wanted, 'wait')) await run.skip(lines, signal);
    const idleSeconds = until - nextStartSeconds(state);
    if (idleSeconds > 0 && core.decoder.halts().length > 0)
      state.analog = idle(core.decoder.analog(), this.info.hardware.inputs, state.analog, idleSeconds);
    if (!core.makesLines) pauseSensor(core, until);
    state.seconds = until;
  }

  async skip(count: number, signal?: AbortSignal): Promise<void> {
    const end = this.state.cursor.line + count;
    for (const { run, lines } of this.stretches(() => end - this.state.cursor.line, 'skip'))
      await run.skip(lines, signal);
    this.catchUp();
  }

  /** Makes the lines that are wanted, and judges them as in a wait. The board's time stays where it is. */
  async *watch(
    wanted: (plan: Plan) => number,
  ): AsyncGenerator<{ plan: Plan; block: LineBlock; startSeconds: number }> {
    const { state } = this;
    for (const { run, lines } of this.stretches(wanted, 'wait')) {
      const { plan } = run;
      const [{ scanPixel }, fromSeconds] = [state.cursor, nextStartSeconds(state)];
      for await (const block of run.convert(lines))
        yield {
          plan,
          block,
          startSeconds: fromSeconds + secondsBetween(plan.timing, scanPixel, block.start.scanPixel),
        };
    }
  }

  async *capture(count: number, blockSamples?: number): AsyncGenerator<CodeBatch> {
    const { state, core, info } = this;
    const end = state.cursor.line + count;
    const left = (): number => end - state.cursor.line;
    let isComplete = false;
    try {
      for (const { run, lines, slaves } of this.stretches(left, 'capture')) {
        const setup = copyOfSetup(info, state);
        const isSilent = core.decoder.mutes().length > 0 || setup.faults.some(silencesLink);
        const isHeard = !isSilent && (this.group?.hears(0) ?? true);
        if (!isHeard && !slaves?.isHeard) await run.skip(lines);
        else
          for await (const made of run.pass(lines, blockSamples, isHeard ? setup : undefined)) {
            if (isHeard) yield { setup, ...made, diagnostics: core.log.take() };
            for (const batch of slaves?.batches ?? []) yield { ...batch, diagnostics: core.log.take() };
          }
      }
      isComplete = true;
    } finally {
      // Across services the stages run ahead of the host, so stopping where it stopped listening would not be repeatable.
      if (!isComplete) for (const { run, lines } of this.stretches(left)) run.coast(lines);
      this.catchUp();
    }
    const diagnostics = core.log.take();
    if (diagnostics.length > 0) yield { setup: copyOfSetup(info, state), diagnostics };
  }

  /**
   * Cuts the lines that are wanted at each change of the faults. It ends early if the chip makes no more, and a host that
   * counts lines is told why. Lines with no `attention` are not judged.
   */
  private *stretches(wanted: (plan: Plan) => number, attention?: Attention): Generator<Stretch> {
    const { core, state, referee, group } = this;
    const countsLines = attention === 'skip' || attention === 'capture';
    for (let isFirst = true; ; isFirst = false) {
      const linesToChange = Math.min(this.faults.fireDueFaults(), group?.linesToChange() ?? Infinity);
      const plan = new Plan(setupOf(this.info, state));
      const halts = core.halts();
      if (halts.length > 0) {
        group?.stop();
        if (countsLines && isFirst) referee.reportStopped(attention);
        return countsLines && (isFirst || wanted(plan) > 0) ? referee.report(halts) : undefined;
      }
      const lines = Math.min(wanted(plan), linesToChange, plan.needsTrigger ? 1 : Infinity);
      const callLines = isFirst ? wanted(plan) : undefined;
      if (attention && (lines > 0 || (countsLines && isFirst)))
        referee.begin(plan, group?.attentionTo(0, attention) ?? attention, callLines);
      if (lines <= 0) return;
      const slaves = group?.follow(plan, attention, callLines);
      const run = new LineRun(plan, state, this.ports, referee, slaves);
      const { scanPixel } = state.cursor;
      const judgeTravel = watchTravel(core, attention !== 'wait' && attention !== 'skip');
      try {
        yield { run, lines, slaves };
      } finally {
        run.finish(scanPixel);
        judgeTravel?.();
      }
    }
  }

  private catchUp(): void {
    this.state.seconds = nextStartSeconds(this.state);
    this.motion?.catchUp();
  }
}
