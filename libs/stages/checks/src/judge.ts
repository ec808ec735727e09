import type { InputFigures } from '@scantwin/analog';
import type { Diagnostic } from '@scantwin/diagnostics';
import { gainDrift, isBlackSettling, MAX_OFFSET_SHARE, offsetDrift } from './drift';
import {
  asTransient,
  CLIP_CODES,
  CLIPS,
  clipsForGood,
  figuresOf,
  levelSymptoms,
  unconvertedSymptom,
} from './levels';
import type { JudgedLine, Mark, PageTotals, SignalState } from './line';
import { ruleBehind } from './rules';
import { diagnosticOf, type Symptom } from './symptom';

/** A diagnostic, and a key that is the same in each line that has it. */
export interface Finding {
  readonly key: string;
  diagnostic(): Diagnostic;
}

/** A black loop gets this long to find its level, from its start or from a change of gain. */
const LOOP_SETTLING_LINES = 128;
/** The first rounds of a scan hold the light that fell before it, and their lag. */
const FIRST_ROUNDS = 4;
/** A black loop mends these as it settles. */
const OFFSET_CODES = new Set(['black-clipped', 'black-too-high', 'offset-moves']);

const keyOf = (code: string, input: string, isTransient = false): string => `${code} ${input} ${isTransient}`;

const markKeys = new Map<string, string[]>();

/** Kept, since a string that was just joined is slow to use as a key. */
function markKey({ turn }: JudgedLine, { input }: InputFigures): string {
  let keys = markKeys.get(input);
  if (!keys) markKeys.set(input, (keys = []));
  return (keys[turn] ??= `${input} ${turn}`);
}

/** An input that leaves its range is a mistake only if it will stay there. */
function biasFindings(line: JudgedLine, { input, biasProblems }: InputFigures): Finding[] {
  return biasProblems.flatMap((problem) => {
    const steady = line.rehearse()[line.scene === 'dark' ? 'dark' : 'white'];
    // A rehearsal's capacitors are charged by the line's own signal, and so by its heat.
    const lasts =
      line.fault !== 'heat' &&
      figuresOf(steady, input).biasProblems.some(({ message }) => message === problem.message);
    // A chip with a circuit to charge its inputs warns a host that left that step out.
    const isSkippedStep = problem.code === 'input-bias' && problem.severity === 'warning';
    if (!lasts && !isSkippedStep && (line.scene !== 'page' || line.fault)) return [];
    // A page that has lain there since power-up does not say that the host is ready for it.
    const isScanning = line.scene === 'page' && line.cursor.pageLine < line.cursor.line;
    const severity =
      isSkippedStep && isScanning && !line.fault ? 'error' : lasts ? problem.severity : 'warning';
    return {
      key: keyOf(problem.message, input, !lasts && severity !== 'error'),
      diagnostic: () => ({ ...problem, severity, line: line.cursor.line }),
    };
  });
}

/** Compares a page's line with the top of the page. Returns the mark that the next line is compared with. */
function drift(
  line: JudgedLine,
  figures: InputFigures,
  top: Mark | undefined,
  isLoopSettling: boolean,
): { mark: Mark; symptom?: Symptom } {
  const { lsbPerVolt, blackLsb } = figures;
  if (line.scene !== 'page') return { mark: { lsbPerVolt, blackLsb } };
  const pageFromLine = line.cursor.line - line.cursor.pageLine;
  // Heat lifts the black pixels too.
  const isHot = line.fault === 'heat';
  const isSettling = (): boolean => isLoopSettling || isHot || isBlackSettling(line, figures);
  if (top?.pageFromLine !== pageFromLine)
    return { mark: { lsbPerVolt, blackLsb, pageFromLine, isSettling: isSettling() } };
  if (isHot) return { mark: { ...top, isSettling: true }, symptom: gainDrift(line, figures, top) };
  const symptom = gainDrift(line, figures, top) ?? offsetDrift(line, figures, top);
  const hasSettled = top.isSettling && !isSettling();
  return { mark: hasSettled ? { ...top, blackLsb, isSettling: false } : top, symptom };
}

/** What is worth saying of a symptom, if anything. */
function weigh(line: JudgedLine, symptom: Symptom, isLoopSettling: boolean): Symptom | undefined {
  const { scene, cursor, turns, fault, isLoopActive } = line;
  if (symptom.isTransient && fault) return undefined;
  const isOffset = OFFSET_CODES.has(symptom.code) || symptom.cause === 'too high an offset';
  if (scene === 'page') return isLoopSettling && isOffset ? asTransient(symptom) : symptom;
  // A warning adds nothing to the error that explains it.
  if (ruleBehind(symptom, line.rules)?.severity === 'error') return undefined;
  // Off the page, every start has its transients, and the chip's own loops clip on their way.
  if (symptom.code === 'sensor-saturated')
    return symptom.isTransient && cursor.scanLine < FIRST_ROUNDS * turns ? undefined : symptom;
  return symptom.isTransient || (isLoopActive && isLoopSettling) ? undefined : symptom;
}

function corruptedBy(state: SignalState, line: JudgedLine, hasNewGain: boolean): SignalState['corruptedBy'] {
  if (state.corruptedBy === 'upset') return 'upset';
  if (line.fault && line.fault !== 'pixels' && (hasNewGain || line.isLoopActive)) return 'light';
  return hasNewGain && line.scene !== 'page' ? undefined : state.corruptedBy;
}

function totalsWith(before: PageTotals | undefined, { cursor, figures }: JudgedLine): PageTotals {
  const totals =
    before && cursor.pageLine > 0 ? { ...before } : { pixels: 0, saturated: 0, under: 0, over: 0 };
  for (const { pixels, saturated, under, over } of figures) {
    totals.pixels += pixels;
    totals.saturated += saturated;
    totals.under += under;
    totals.over += over;
  }
  return totals;
}

/** The checks on the signal, for one line. */
export function judgeLine(
  before: SignalState,
  line: JudgedLine,
): { state: SignalState; findings: Finding[] } {
  const { cursor, scene, figures, isLoopActive } = line;
  const hasNewGain = figures.some((own) => {
    const mark = before.marks[markKey(line, own)] as Mark | undefined;
    return mark !== undefined && mark.pageFromLine === undefined && mark.lsbPerVolt !== own.lsbPerVolt;
  });
  const searchFromLine = hasNewGain ? undefined : before.loopFromLine;
  const loopFromLine = isLoopActive ? (searchFromLine ?? cursor.line) : undefined;
  const isLoopSettling = loopFromLine !== undefined && cursor.line - loopFromLine < LOOP_SETTLING_LINES;
  const marks = { ...before.marks };
  const state = {
    ...before,
    marks,
    loopFromLine,
    corruptedBy: corruptedBy(before, line, hasNewGain),
    page: scene === 'page' ? totalsWith(before.page, line) : before.page,
  };

  const findings: Finding[] = [];
  const symptoms = scene === 'dark' ? [] : line.unconverted.map(unconvertedSymptom);
  // Off the page nothing that a settling loop does is reported, so there is no need to rehearse it.
  const isSearching = scene !== 'page' && isLoopSettling;
  for (const own of figures) {
    const key = markKey(line, own);
    const { mark, symptom } = drift(line, own, marks[key], isLoopSettling);
    marks[key] = mark;
    if (own.biasProblems.length > 0) findings.push(...biasFindings(line, own));
    if (state.corruptedBy) continue;
    if (symptom) symptoms.push(symptom);
    if (!isSearching || own.saturated > 0) symptoms.push(...levelSymptoms(line, own));
  }
  for (const found of state.corruptedBy ? [] : symptoms) {
    const symptom = weigh(line, found, isLoopSettling);
    if (symptom)
      findings.push({
        key: keyOf(symptom.code, symptom.input, symptom.isTransient),
        diagnostic: () => diagnosticOf(symptom, line),
      });
  }
  return { state, findings };
}

/** The keys of the errors that a later line of a page may show under this set-up, depending on what is printed there. */
export function mayShowLater(line: JudgedLine): string[] {
  const rehearsal = line.rehearse();
  return line.figures.flatMap(({ input }) => {
    const [white, dark] = [rehearsal.white, rehearsal.dark].map((figures) => figuresOf(figures, input));
    const followsPicture = Math.abs(white.blackLsb - dark.blackLsb) > MAX_OFFSET_SHARE * line.topLsb;
    return [
      ...CLIPS.filter((clip) => clipsForGood(rehearsal, input, clip)).map((clip) => CLIP_CODES[clip]),
      ...white.biasProblems.map(({ message }) => message),
      ...(followsPicture ? ['offset-moves'] : []),
    ].map((code) => keyOf(code, input));
  });
}
