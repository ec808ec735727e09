import type { PageTotals } from '@scantwin/checks';
import { chipCount } from '@scantwin/chips';
import { type Diagnostic, InputError } from '@scantwin/diagnostics';
import type { Fault } from '@scantwin/faults';
import type { Frame, PortAnswer } from '@scantwin/registers';
import type { Action, Outcome } from '../actions';
import type { ConversionPorts } from '../conversion';
import type { DigitalCore } from '../digital-core';
import { pulsePin, setClock, setPin } from '../pins';
import { Plan } from '../plan';
import type { Attention } from '../referee';
import type { SerialBus } from '../serial-bus';
import { setupOf } from '../state';
import { type BusMember, shareFrame } from './shared-bus';
import { Slave } from './slave';
import { SlaveRun, SlaveRuns } from './slave-runs';

/** These strike the selected chip. The others are the lamp's, the sensor's or the serial bus's. */
const CHIP_FAULTS: readonly Fault['kind'][] = [
  'bit-errors',
  'stuck-lane',
  'swapped-lanes',
  'bit-slip',
  'lost-clock',
  'dropped-line',
  'pll-unlock',
  'register-upset',
];

const sum = (a: PageTotals, b: PageTotals): PageTotals => ({
  pixels: a.pixels + b.pixels,
  saturated: a.saturated + b.saturated,
  under: a.under + b.under,
  over: a.over + b.over,
});

/** A board with one chip has only that to select. */
export function selectChip({ info, state }: DigitalCore, chip: number | 'all'): void {
  const count = chipCount(info.hardware);
  if (chip !== 'all' && chip >= count)
    throw new InputError(
      `there is no chip ${chip}: this board has ${count === 1 ? 'only chip 0' : `chips 0 to ${count - 1}`}`,
    );
  if (count > 1) state.selected = chip;
}

/** The chips of a board that has several. Chip 0 keeps the time and clocks the sensor, and the slaves follow its lines. */
export class ChipGroup {
  readonly slaves: readonly Slave[];
  private readonly members: readonly BusMember[];

  constructor(
    private readonly master: DigitalCore,
    bus: SerialBus,
    ports: ConversionPorts,
  ) {
    this.slaves = (master.state.slaves ?? []).map(
      (state, index) => new Slave(index + 1, state, master, ports),
    );
    this.members = [{ core: master, bus, report: (found) => master.log.add(...found) }, ...this.slaves];
  }

  /** Does the slaves' part of an action. It gives an outcome if that leaves nothing for chip 0 to do. */
  act(action: Action): Partial<Outcome> | undefined {
    for (const slave of this.slaves) slave.catchUp();
    try {
      return this.route(action);
    } finally {
      for (const slave of this.slaves) slave.report();
    }
  }

  /** What the slaves add to an inspection: the selected one's set-up, and their share of the page. */
  inspect(): Partial<Outcome> {
    const { master, selectedSlave: slave } = this;
    for (const each of this.slaves) each.report(each.core.historyDiagnostics());
    const pages = this.members.flatMap(({ core }) => core.state.signal.page ?? []);
    const masters = master.makesLines ? new Plan(setupOf(master.info, master.state)) : undefined;
    return {
      ...(slave && { setup: slave.setupUnder(masters) }),
      ...(pages.length > 0 && { page: pages.reduce(sum) }),
    };
  }

  /** The byte that the next frame shifts out. Where chips fight, low wins. */
  get readBack(): number | null {
    const staged = this.members.flatMap(({ core }) => core.state.port.staged ?? []);
    return staged.length === 0 ? null : staged.reduce((bits, byte) => bits & byte);
  }

  /** Whether a capture hears this chip's link. */
  hears(position: number): boolean {
    const { selected = 0 } = this.master.state;
    return selected === 'all' || selected === position;
  }

  /** A capture of another chip's link only lets this one's lines pass. */
  attentionTo(position: number, attention: Attention): Attention {
    return attention === 'capture' && !this.hears(position) ? 'skip' : attention;
  }

  /** Starts and ends the slaves' faults. Returns how many lines can pass before something changes for a slave. */
  linesToChange(): number {
    const lines = this.slaves.map((slave) => {
      slave.catchUp();
      const toFault = slave.faults.fireDueFaults();
      slave.report();
      return slave.state.missesPulse ? 1 : toFault;
    });
    return Math.min(...lines);
  }

  /** Chip 0 makes no lines, and so no triggers. */
  stop(): void {
    for (const { state } of this.slaves) Object.assign(state, { hostLinePixels: 0, missesPulse: undefined });
  }

  /** A stretch of chip 0's lines begins, as for `Referee.begin`. Lines with no `attention` are not judged. */
  follow(masters: Plan, attention: Attention | undefined, callLines: number | undefined): SlaveRuns {
    const runs = this.slaves.flatMap((slave) => {
      const { position, referee, state } = slave;
      const plan = slave.planUnder(masters);
      state.hostLinePixels = plan.setup.conditions.hostLinePixels;
      const halts = slave.haltsUnder(plan);
      const own = attention && this.attentionTo(position, attention);
      const { missesPulse } = state;
      state.missesPulse = undefined;
      // A host that uses chip 0 alone makes no mistake by leaving the others stopped.
      if (halts.length > 0 && own && own !== 'wait' && this.hears(position)) {
        referee.reportStopped(own);
        referee.report(halts);
      }
      if (halts.length > 0 || missesPulse) {
        slave.report();
        return [];
      }
      if (own) {
        referee.begin(plan, own, callLines);
        const step = plan.stepDiagnostics();
        const found = plan.isFreeRunning ? step : [...step, ...slave.startDiagnostics(plan)];
        // While nobody takes its pixels, the host may yet set it up afresh.
        const isInUse = own === 'capture' || state.input.kind === 'page';
        referee.report(
          found.map((entry): Diagnostic => (isInUse ? entry : { ...entry, severity: 'warning' })),
        );
        slave.report();
      }
      return [new SlaveRun(slave, plan, masters, own === 'capture')];
    });
    return new SlaveRuns(runs, masters.analog.channels.length);
  }

  private get selectedSlave(): Slave | undefined {
    return this.slaves.find(({ position }) => position === this.master.state.selected);
  }

  private route(action: Action): Partial<Outcome> | undefined {
    const slave = this.selectedSlave;
    switch (action.kind) {
      case 'frame':
        return { frames: [this.frame(action.bits, action.samplesMode0)] };
      case 'write':
      case 'read': {
        const value = action.kind === 'write' ? action.value : undefined;
        return (slave ?? this.members[0]).bus.access(action.page, action.address, value, (bits) =>
          this.frame(bits),
        );
      }
      case 'pin':
        return this.drivePin(action.name, (core) => setPin(core, action.name, action.level));
      case 'pulse':
        return this.drivePin(action.name, (core) => pulsePin(core, action.name));
      case 'clock':
        for (const { core } of this.slaves) setClock(core, action.hz);
        return undefined;
      case 'fault':
        if (!slave || !CHIP_FAULTS.includes(action.fault.kind)) return undefined;
        slave.faults.arm(action.fault);
        return {};
      case 'clear-faults':
        for (const { faults } of this.slaves) faults.clear();
        return undefined;
      default:
        return undefined;
    }
  }

  private frame(bits: Frame, samplesMode0?: boolean): PortAnswer {
    const { master, slaves } = this;
    const wereStarted = slaves.map(({ core }) => core.decoder.control().isStarted);
    const wasStarted = master.decoder.control().isStarted;
    const answer = shareFrame(this.members, bits, samplesMode0);
    if (!master.decoder.control().isStarted) this.stop();
    // Chip 0 sends its first pulse as it starts, so a slave that a later frame starts has missed it, however soon that is.
    slaves.forEach(({ core, state }, index) => {
      const startsNow = !wereStarted[index] && core.decoder.control().isStarted;
      if (startsNow && wasStarted && master.state.cursor.scanLine === 0 && master.makesLines)
        state.missesPulse = true;
    });
    return answer;
  }

  /** Each chip has its own address pin and trigger pin. The other pins are wired together. */
  private drivePin(name: string, drive: (core: DigitalCore) => void): Partial<Outcome> | undefined {
    const { addressPin, triggerPin } = this.master.chip.cascade ?? {};
    const pin = name.toUpperCase();
    const slave = this.selectedSlave;
    if (!Object.hasOwn(this.master.chip.pins, pin)) return undefined;
    if (pin !== addressPin && pin !== triggerPin) {
      for (const { core } of this.slaves) drive(core);
      return undefined;
    }
    if (!slave) return undefined;
    if (pin === triggerPin)
      throw new InputError(`chip ${slave.position}'s ${pin} is driven by chip 0, and not by the host`);
    drive(slave.core);
    return {};
  }
}
