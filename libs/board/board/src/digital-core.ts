import {
  type Chip,
  chipNamed,
  type Decoder,
  type HostChange,
  type InputPin,
  type Subject,
} from '@scantwin/chips';
import { hidesInputs, withoutHiddenInputs } from '@scantwin/checks';
import { type Diagnostic, diagnostic, DiagnosticLog } from '@scantwin/diagnostics';
import { RegisterFile } from '@scantwin/registers';
import { isPerfectSource } from '@scantwin/sensor';
import type { BoardInfo } from './info';
import { Plan } from './plan';
import { type BoardState, hasSameConditions, setupOf } from './state';
import { partialWrites, unwrittenBaseline } from './write-history';

/** A board's registers, what they mean at present, and its log. The serial bus, the pins and the faults act on it. */
export class DigitalCore {
  readonly chip: Chip;
  readonly file: RegisterFile;
  readonly log = new DiagnosticLog();
  private readonly resetPins: readonly [string, InputPin][];
  private decoded: { decoder: Decoder; state: BoardState } | undefined;

  constructor(
    readonly info: BoardInfo,
    readonly state: BoardState,
  ) {
    this.chip = chipNamed(info.chip);
    this.file = new RegisterFile(this.chip.table, state.registers);
    this.resetPins = Object.entries(this.chip.pins).filter(([, pin]) => pin.action === 'reset');
  }

  get decoder(): Decoder {
    // A decoder reads the registers afresh, so it serves until the conditions change.
    if (!this.decoded || !hasSameConditions(this.decoded.state, this.state)) {
      const decoder = this.chip.decode(this.state.registers, setupOf(this.info, this.state).conditions);
      this.decoded = { decoder, state: { ...this.state } };
    }
    return this.decoded.decoder;
  }

  /** Set while a reset pin is active. */
  get heldInReset(): Diagnostic | undefined {
    const held = this.resetPins.find(([name, pin]) => this.state.pins[name] !== pin.rest);
    return (
      held &&
      diagnostic('held-in-reset', `the ${held[0]} pin holds the chip in reset`, {
        advice: `Return it to ${held[1].rest}`,
      })
    );
  }

  get makesLines(): boolean {
    return this.halts().length === 0;
  }

  get subject(): Subject {
    const { input } = this.state;
    return isPerfectSource(input) ? 'source' : input.kind === 'page' ? 'page' : 'reference';
  }

  /** Why the chip makes no lines. A reset pin that is active is the only reason given. */
  halts(): Diagnostic[] {
    const { heldInReset } = this;
    return heldInReset ? [heldInReset] : this.decoder.halts();
  }

  /** What the host has left unwritten. */
  historyDiagnostics(): Diagnostic[] {
    const { chip, file, state } = this;
    return [
      ...(chip.powerUpRegisters ? unwrittenBaseline(chip.table, state.written, chip.serial.section) : []),
      ...partialWrites(file, state.written),
    ];
  }

  /** What is wrong with the registers as they stand. */
  setupDiagnostics(withSensor: boolean, plan = new Plan(setupOf(this.info, this.state))): Diagnostic[] {
    const rules = plan.rules(withSensor, this.subject);
    const shown = hidesInputs(rules) ? withoutHiddenInputs(plan.rules(false, this.subject)) : rules;
    return [...this.historyDiagnostics(), ...shown];
  }

  /** Lets the chip note what the host has just done. */
  remember(kind: HostChange['kind'], write?: HostChange['write']): void {
    const { state } = this;
    const kept = this.decoder.latchedAfter?.({ kind, write, cursor: state.cursor });
    if (kept) state.latched = { ...state.latched, ...kept };
  }

  /** Logs diagnostics at the latest serial frame. */
  report(...diagnostics: Diagnostic[]): void {
    for (const entry of diagnostics) this.log.add({ ...entry, frame: this.state.frames });
  }
}
