import type { Calibration, CalibrationProgress } from '@scantwin/chips';
import { dimInput, type JudgedLine } from '@scantwin/checks';
import { counted, type Diagnostic, diagnostic, type DiagnosticCode } from '@scantwin/diagnostics';
import type { PlacedByte } from '@scantwin/registers';
import type { DigitalCore } from './digital-core';
import type { Interruption } from './state';

// Follows a calibration that the host starts, on any chip. One that goes wrong is a warning until a page suffers from it.

const CAUSES: Record<Interruption['cause'], string> = {
  write: 'a write that cleared its bit',
  stop: 'stopping the chip',
  'reset-registers': 'a reset of the registers',
  'reset-machines': 'a reset of the state machines',
  'reset-pin': 'the reset pin',
};

/** What the datasheets leave open. */
const ASSUMED: Partial<Record<Interruption['cause'], string>> = {
  write: 'clearing the bit ends a run',
  stop: 'a run waits while the chip is stopped, and goes on when it starts again',
  'reset-machines': 'a reset of the state machines ends a run',
};

/** The checks on the signal that wrong gains and offsets set off. */
const SYMPTOMS: readonly DiagnosticCode[] = [
  'white-clipped',
  'black-clipped',
  'black-too-high',
  'no-signal',
  'gain-moves',
];

export const runUnderWay = ({ decoder, state }: DigitalCore): CalibrationProgress | undefined =>
  decoder.calibration?.().progress(state.loops) ?? decoder.blackCalibration?.().progress(state.loops);

/** The calibration that a run, or an interruption of one, belongs to. */
const ownerOf = ({ decoder }: DigitalCore, { movesGain }: { movesGain: boolean }): Calibration | undefined =>
  (movesGain ? undefined : decoder.blackCalibration?.()) ?? decoder.calibration?.();

function about(
  { field, section }: Calibration,
  code: DiagnosticCode,
  message: string,
  details: Pick<Partial<Diagnostic>, 'advice' | 'assumed' | 'severity'>,
): Diagnostic {
  return diagnostic(code, message, { field, section, ...details });
}

function cutShort(calibration: Calibration, { cause, linesRun }: Interruption): Diagnostic {
  const { name, howToStart, howToEnd } = calibration;
  const message = `${name} was cut short after ${counted(linesRun, 'line')} by ${CAUSES[cause]}`;
  const advice = `${howToStart}. ${howToEnd}`;
  const assumed = ASSUMED[cause];
  return about(calibration, 'calibration-cut-short', message, { advice, ...(assumed && { assumed }) });
}

/** Call this after a write or a reset that came while `run` was under way. */
export function noteInterruption(
  core: DigitalCore,
  run: CalibrationProgress,
  cause: Interruption['cause'],
): void {
  const { decoder, state } = core;
  const calibration = ownerOf(core, run);
  const waits = calibration?.progress(state.loops) !== undefined;
  if (!calibration || (waits && decoder.control().isStarted)) return;
  // Only the host can end an endless run, and it may pause one whenever it likes.
  if (run.lines === Infinity && (waits || run.isOnTarget)) return;
  const interruption = { cause: waits ? 'stop' : cause, linesRun: run.linesRun, movesGain: run.movesGain };
  core.report(cutShort(calibration, interruption));
  const isLesser = state.calibration.interruption?.movesGain && !run.movesGain;
  if (!waits && !run.isOnTarget && !isLesser) state.calibration = { ...state.calibration, interruption };
}

/** A new run makes up for one that was cut short, unless it leaves out the white loop that the other had. */
export function noteStart(core: DigitalCore): void {
  const run = runUnderWay(core);
  const { interruption } = core.state.calibration;
  if (!run) return;
  const stands = interruption?.movesGain && !run.movesGain;
  core.state.calibration = { wasStarted: true, ...(stands && { interruption }) };
}

/** So does a host that writes its own values, or switches a black loop on again. */
export function noteHostGains(core: DigitalCore, { parts }: PlacedByte): void {
  const { state, file } = core;
  const { wasStarted, interruption } = state.calibration;
  const calibration = interruption && ownerOf(core, interruption);
  if (!calibration) return;
  const results = calibration.results();
  const hasOwnValues = parts.some(({ field }) => results.includes(field.name)) && !file.areAtReset(results);
  const runsAgain = !interruption.movesGain && calibration.progress(state.loops) !== undefined;
  if (hasOwnValues || runsAgain) state.calibration = { wasStarted };
}

/** What is wrong with the calibration for a page: to say as soon as lines pass, and to say if the page suffers. */
function doubtsOf(core: DigitalCore): { atOnce?: Diagnostic; cause?: Diagnostic } {
  const { state, decoder, file } = core;
  const calibration = state.input.kind === 'page' ? decoder.calibration?.() : undefined;
  if (!calibration) return {};
  const { name, howToStart, howToEnd } = calibration;
  const { wasStarted, interruption } = state.calibration;
  const run = calibration.progress(state.loops);
  if (run?.movesGain) {
    const isEndless = run.lines === Infinity;
    const message = `${name} ${isEndless ? 'never ends, so the gain follows the page' : 'is still running, with a page for its white reference'}`;
    const severity = isEndless ? 'error' : 'warning';
    const atOnce = about(calibration, 'calibration-on-page', message, { severity, advice: howToEnd });
    return isEndless ? { atOnce } : { atOnce, cause: atOnce };
  }
  if (interruption) return { cause: cutShort(ownerOf(core, interruption) ?? calibration, interruption) };
  if (run || wasStarted || !calibration.isSetUp() || !file.areAtReset(calibration.results())) return {};
  const message = `${name} is set up, and has not been started since the last reset`;
  const atOnce = about(calibration, 'calibration-not-started', message, { advice: howToStart });
  return { atOnce, cause: atOnce };
}

/** A page need not clip to suffer from a white loop that never did its work. */
export function dimPage(core: DigitalCore, line: JudgedLine): Diagnostic | undefined {
  const { cause } = doubtsOf(core);
  if (!cause || cause.code === 'calibration-on-page' || core.state.signal.corruptedBy) return undefined;
  if (core.state.calibration.interruption?.movesGain === false) return undefined;
  const targetLsb = core.decoder.calibration?.().whiteTargetLsb;
  const what = targetLsb && dimInput(line, targetLsb);
  if (!what) return undefined;
  const message = `the page is dim, as ${what}: ${cause.message}`;
  return { ...cause, severity: 'error', message, line: line.cursor.line };
}

/**
 * Call this before lines pass, and give it each batch of their diagnostics in turn. It adds the calibration's part: as
 * an error, just before its first symptom.
 */
export function watchLines(core: DigitalCore): (found: readonly Diagnostic[]) => Diagnostic[] {
  const { line } = core.state.cursor;
  let { atOnce, cause } = doubtsOf(core);
  return (found) => {
    const all = [...found];
    if (core.state.cursor.line === line) return all;
    const first = all.findIndex(({ code, severity }) => severity === 'error' && SYMPTOMS.includes(code));
    if (all.some(({ code, severity }) => severity === 'error' && code === cause?.code)) cause = undefined;
    if (cause && first >= 0) {
      const message = `the page is scanned with wrong gains or offsets: ${cause.message}`;
      all.splice(first, 0, { ...cause, severity: 'error', message, line });
      cause = undefined;
    }
    if (atOnce) all.unshift({ ...atOnce, line });
    atOnce = undefined;
    return all;
  };
}
