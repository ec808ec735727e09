import type { InputFigures } from '@scantwin/analog';
import { type JudgedLine, judgeLine, mayShowLater, type Rehearsal } from '@scantwin/checks';
import { causeOf, type Diagnostic } from '@scantwin/diagnostics';
import { type Kernels, type Workspace, workspace } from '@scantwin/kernels';
import { advance } from '@scantwin/timing';
import { dimPage } from './calibration-watch';
import type { DigitalCore } from './digital-core';
import type { Plan, Setup } from './plan';
import { rehearse } from './rehearsal';
import { pacedExposure } from './sensor-time';
import type { BoardState } from './state';

/** A rehearsal serves for this many lines, unless a gain or an offset changes. */
const REHEARSAL_LINES = 64;
/** A page that may still show an error is simulated this far, watched or not: A4 at 1200 dpi, and a little more. */
const LONGEST_PAGE_LINES = 1 << 14;

function faultAtWork({ faults }: Setup): JudgedLine['fault'] {
  const kinds = faults.map(({ fault }) => fault.kind);
  if (kinds.includes('temperature')) return 'heat';
  if (kinds.some((kind) => kind.startsWith('lamp-'))) return 'light';
  return kinds.includes('hot-pixels') ? 'pixels' : undefined;
}

/** All that the host can change but time. Each is replaced, never changed in place. */
const hostSide = (state: BoardState): unknown[] => [
  state.frames,
  state.input,
  state.pins,
  state.clockHz,
  state.hostLinePixels,
  state.hostTiming,
  state.faultsArmed,
];

/** Puts a board's lines to the checks on the signal. A finding is logged once, and again after the host has acted. */
export class SignalWatch {
  private readonly space: Workspace;
  private readonly logged = new Set<string>();
  private readonly rehearsals = new Map<number, { readonly stamp: string; readonly rehearsal: Rehearsal }>();
  /** The latest line of each turn. */
  private readonly latest = new Map<number, JudgedLine>();
  private readonly loopProblems = new Map<string, Diagnostic>();
  private host: unknown[] = [];
  private rules: readonly Diagnostic[] = [];

  constructor(
    private readonly core: DigitalCore,
    kernels: Kernels | undefined,
  ) {
    this.space = workspace(kernels);
  }

  begin(rules: readonly Diagnostic[]): void {
    const host = hostSide(this.core.state);
    if (host.some((part, index) => part !== this.host[index])) {
      this.logged.clear();
      this.rehearsals.clear();
    }
    this.latest.clear();
    this.host = host;
    this.rules = rules;
  }

  /** What a loop reported may explain a page that comes later. */
  addCauses(diagnostics: readonly Diagnostic[]): void {
    for (const entry of diagnostics) this.loopProblems.set(causeOf(entry), entry);
  }

  judge(plan: Plan, lines: readonly (readonly InputFigures[])[], isLoopActive: boolean): void {
    const { state, log, info } = this.core;
    const { analog, timing } = plan;
    const { sensor, wiring } = info.hardware;
    const drives = plan.source.drive.lines;
    const turns = Math.max(timing.sequence.length, ...analog.channels.map(({ gains }) => gains.length));
    const unconverted = wiring.outputs.filter(
      (output) => plan.chip.inputs.includes(output) && !analog.channels.some(({ input }) => input === output),
    );
    const fault = faultAtWork(plan.setup);
    const rules = [...this.rules, ...this.loopProblems.values()];
    const hasTransfer = drives.some(({ transfers }) => transfers);
    const placeOf: JudgedLine['placeOf'] = (remedy, input, turn) => plan.placeOf(remedy, input, turn);
    lines.forEach((figures, index) => {
      const cursor = advance(timing, state.cursor, index);
      const turn = cursor.scanLine % turns;
      let rehearsal: Rehearsal | undefined;
      const line: JudgedLine = {
        scene: state.input.kind as JudgedLine['scene'],
        turns,
        unconverted,
        topLsb: 2 ** analog.adc.bits - 1,
        sensorNoiseVoltsRms: sensor.readNoiseVoltsRms,
        isLoopActive,
        fault,
        rules,
        placeOf,
        cursor,
        figures,
        turn,
        isBlank: hasTransfer && !drives[cursor.scanLine % drives.length].transfers,
        rehearse: () => (rehearsal ??= this.rehearsalOf(plan, line)),
      };
      const dim = this.latest.has(turn) ? undefined : dimPage(this.core, line);
      if (dim && !this.logged.has(dim.code)) log.add(dim);
      if (dim) this.logged.add(dim.code);
      const judged = judgeLine(state.signal, line);
      state.signal = judged.state;
      this.latest.set(turn, line);
      for (const finding of judged.findings) {
        if (!this.logged.has(finding.key)) log.add(finding.diagnostic());
        this.logged.add(finding.key);
      }
    });
  }

  /** Whether a later line of the page may show an error that has not been logged. */
  isInDoubt(): boolean {
    const { input, cursor, signal } = this.core.state;
    if (input.kind !== 'page' || cursor.pageLine >= LONGEST_PAGE_LINES || signal.corruptedBy) return false;
    return [...this.latest.values()].flatMap(mayShowLater).some((key) => !this.logged.has(key));
  }

  private rehearsalOf(plan: Plan, { turn, cursor, figures, isLoopActive }: JudgedLine): Rehearsal {
    const paced = pacedExposure(this.core.state, cursor.line);
    if (paced) return rehearse(plan, turn, figures, this.space, paced);
    const levels = isLoopActive
      ? figures.map(({ lsbPerVolt, blackLsb }) => `${lsbPerVolt} ${Math.round(blackLsb)}`)
      : [];
    const stamp = [Math.floor(cursor.line / REHEARSAL_LINES), ...levels].join();
    let kept = this.rehearsals.get(turn);
    if (kept?.stamp !== stamp) {
      kept = { stamp, rehearsal: rehearse(plan, turn, figures, this.space) };
      this.rehearsals.set(turn, kept);
    }
    return kept.rehearsal;
  }
}
