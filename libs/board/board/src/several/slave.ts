import { idle } from '@scantwin/analog';
import { counted, type Diagnostic, diagnostic } from '@scantwin/diagnostics';
import type { ConversionPorts } from '../conversion';
import { DigitalCore } from '../digital-core';
import { FaultSchedule } from '../fault-schedule';
import type { Plan, Setup } from '../plan';
import { Referee } from '../referee';
import { SerialBus } from '../serial-bus';
import { type BoardState, copyOfSetup, setupOf } from '../state';
import { slaveInfo } from './slave-info';
import { SlavePlan } from './slave-plan';

/** A chip after the first: the parts of a one-chip board, but for time and the sensor, which are chip 0's. */
export class Slave {
  readonly core: DigitalCore;
  readonly faults: FaultSchedule;
  readonly bus: SerialBus;
  readonly referee: Referee;
  readonly ports: ConversionPorts;

  constructor(
    readonly position: number,
    readonly state: BoardState,
    private readonly master: DigitalCore,
    ports: ConversionPorts,
  ) {
    this.core = new DigitalCore(slaveInfo(master.info, position), state);
    this.faults = new FaultSchedule(this.core);
    this.bus = new SerialBus(this.core, this.faults);
    this.referee = new Referee(this.core, ports.kernels);
    this.ports = {
      ...ports,
      openLoops: () => {
        const link = ports.openLoops();
        return {
          step: (request) => link.step({ ...request, setup: this.onBoard(request.setup) }),
          close: () => link.close(),
        };
      },
    };
  }

  /** For the link, and for a host that looks inside. With no `masters`, chip 0 is stopped. */
  setupUnder(masters: Plan | undefined): Setup {
    const hostLinePixels = masters ? this.planUnder(masters).setup.conditions.hostLinePixels : 0;
    return this.onBoard(copyOfSetup(this.core.info, { ...this.state, hostLinePixels }));
  }

  /** Takes on chip 0's time and scene. */
  catchUp(): void {
    const { state, core } = this;
    const { seconds, input, sensor, cursor } = this.master.state;
    if (seconds > state.seconds && core.decoder.halts().length > 0)
      state.analog = idle(
        core.decoder.analog(),
        core.info.hardware.inputs,
        state.analog,
        seconds - state.seconds,
      );
    Object.assign(state, { seconds, input, sensor });
    state.cursor = { ...state.cursor, line: cursor.line, pageLine: cursor.pageLine };
  }

  /** Its settings while chip 0 makes lines by `masters`. */
  planUnder(masters: Plan): SlavePlan {
    const setup = setupOf(this.core.info, this.state);
    // The checks on the signal must know of a fault in the lamp.
    const faults = [...setup.faults, ...masters.setup.faults];
    return SlavePlan.following(masters, { ...setup, faults }, this.position);
  }

  /** Why it makes no lines although chip 0 does. */
  haltsUnder(plan: SlavePlan): Diagnostic[] {
    const pin = this.core.info.hardware.chips?.[0].trigger;
    const input = this.core.chip.cascade?.triggerPin;
    return plan.decoder.halts().map((halt) =>
      halt.code === 'no-line-trigger' && this.state.hostLinePixels === 0
        ? {
            ...halt,
            message: `chip 0's ${pin} drives its ${input} and never rises, so it makes no lines`,
            advice: `Enable ${pin} on chip 0, and make it high in an SH state`,
          }
        : halt,
    );
  }

  /** A receiver pairs the links' lines by their count from the start, and so does a sequence of lamps. */
  startDiagnostics({ timing }: Plan): Diagnostic[] {
    const late = this.master.state.cursor.scanLine - this.state.cursor.scanLine;
    if (late <= 0 && late % timing.sequence.length === 0) return [];
    const lines = counted(Math.abs(late), 'line');
    const message =
      late > 0
        ? `it was started after chip 0, so it counts its lines ${lines} behind, and the two links' lines do not pair up`
        : `chip 0 was restarted without it, ${lines} on, so the two are at different lines of the sequence`;
    const advice = 'Stop all chips, then start the slaves, and chip 0 last';
    return [diagnostic('out-of-step', message, { section: this.core.chip.cascade?.section, advice })];
  }

  /** Passes diagnostics on to the board's log, with the chip's name. */
  report(diagnostics: readonly Diagnostic[] = this.core.log.take()): void {
    const named = (entry: Diagnostic): Diagnostic => ({
      ...entry,
      message: `chip ${this.position}: ${entry.message}`,
    });
    this.master.log.add(...diagnostics.map(named));
  }

  /** Other stages get the whole board, and the chip's place on it. */
  private onBoard(setup: Setup): Setup {
    const { hardware } = this.master.info;
    return { ...setup, position: this.position, conditions: { ...setup.conditions, hardware } };
  }
}
