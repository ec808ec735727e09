import type { InputFigures } from '@scantwin/analog';
import { hidesInputs, isHalfSetUp, isStartUpStep, withoutHiddenInputs } from '@scantwin/checks';
import type { Diagnostic } from '@scantwin/diagnostics';
import type { Kernels } from '@scantwin/kernels';
import { isPerfectSource } from '@scantwin/sensor';
import type { DigitalCore } from './digital-core';
import type { Plan } from './plan';
import { SignalWatch } from './signal-watch';

/** How the host lets lines pass. */
export type Attention = 'wait' | 'skip' | 'capture';

/** A receiver that listens through a step of the start-up is only warned, for this many lines. */
const START_UP_STEP_LINES = 128;

/** A coupling capacitor that moves by more than this in a line is still charging. */
const CHARGING_VOLTS = 1e-4;

const isCharging = ({ before, after }: InputFigures): boolean =>
  before !== undefined && Math.abs(after.restVolts - before.restVolts) > CHARGING_VOLTS;

/** Decides what is reported as lines pass: first what the rules say of the set-up, then what the signal shows. */
export class Referee {
  readonly watch: SignalWatch;
  private rules: readonly Diagnostic[] = [];
  private judgesSignal = false;
  private areInputsCharging = false;

  constructor(
    private readonly core: DigitalCore,
    kernels: Kernels | undefined,
  ) {
    this.watch = new SignalWatch(core, kernels);
  }

  /** A host has counted on lines from a chip that makes none. */
  reportStopped(attention: Attention): void {
    const { core } = this;
    this.report([...(attention === 'capture' ? core.decoder.mutes() : []), ...core.setupDiagnostics(false)]);
  }

  /** A stretch of lines begins. The first stretch of a call, of `callLines` in all, reports the set-up. */
  begin(plan: Plan, attention: Attention, callLines: number | undefined): void {
    const { core } = this;
    const { state } = core;
    const { line, pageLine } = state.cursor;
    const withSensor = !isPerfectSource(state.input);
    const mutes = plan.decoder.mutes();
    const rules = withoutHiddenInputs([
      ...core.setupDiagnostics(withSensor, plan),
      ...(withSensor ? plan.sensorDiagnostics(state.input.kind === 'page') : []),
    ]);
    const isUnwritten = !state.written.includes(1);
    const startUpFromLine = rules.some(isStartUpStep) ? (state.signal.startUpFromLine ?? line) : undefined;
    const corruptedBy =
      isUnwritten && state.faults.length === 0 && state.frames > 0 ? undefined : state.signal.corruptedBy;
    state.signal = { ...state.signal, startUpFromLine, corruptedBy };

    // A page that has lain there since power-up does not say that the host is ready for it.
    const isScanning = state.input.kind === 'page' && pageLine < line;
    const isStarting =
      !isScanning && (mutes.length > 0 || isHalfSetUp(rules) || (isUnwritten && attention === 'wait'));
    const isInStep =
      isStarting &&
      withSensor &&
      mutes.length === 0 &&
      startUpFromLine !== undefined &&
      line + (callLines ?? 0) - startUpFromLine <= START_UP_STEP_LINES;
    this.rules = rules;
    this.judgesSignal =
      !hidesInputs(rules) &&
      !plan.decoder.bypassesSensor?.() &&
      mutes.length === 0 &&
      (!isStarting || (attention === 'capture' && !isInStep));
    if (withSensor) this.watch.begin(rules);

    if (callLines === undefined || (isStarting && attention !== 'capture')) return;
    if (isInStep)
      return this.report(rules.filter(isStartUpStep).map((rule) => ({ ...rule, severity: 'warning' })));
    const onPage = (rule: Diagnostic): Diagnostic =>
      isScanning && rule.code === 'test-pattern-on' ? { ...rule, severity: 'error' } : rule;
    this.report([...mutes, ...rules.map(onPage)]);
  }

  /** Judges the lines that start at the board's cursor. */
  judge(plan: Plan, lines: readonly (readonly InputFigures[])[], isLoopActive: boolean): void {
    this.areInputsCharging = isLoopActive && (lines.at(-1)?.some(isCharging) ?? false);
    if (this.judgesSignal) this.watch.judge(plan, lines, isLoopActive);
  }

  /** Whether lines that nobody looks at must still be simulated, because the verdict may depend on them. */
  needsMoreLines(): boolean {
    return this.judgesSignal && this.watch.isInDoubt();
  }

  reportLoop(diagnostics: readonly Diagnostic[], line: number): void {
    if (diagnostics.length === 0 || hidesInputs(this.rules)) return;
    // Off the page, a loop at the end of its range comes back by itself once the inputs have charged.
    const isPassing = ({ code }: Diagnostic): boolean =>
      code === 'calibration-out-of-reach' &&
      this.core.decoder.analog().bias.precharge !== undefined &&
      this.areInputsCharging &&
      this.core.subject === 'reference';
    const found = diagnostics.map((entry): Diagnostic =>
      isPassing(entry) ? { ...entry, severity: 'warning' } : entry,
    );
    this.core.log.add(...found.map((entry) => ({ line, ...entry })));
    this.watch.addCauses(found);
  }

  report(diagnostics: readonly Diagnostic[]): void {
    const { log, state } = this.core;
    log.add(...diagnostics.map((entry) => ({ ...entry, line: state.cursor.line })));
  }
}
