import type { Diagnostic } from '@scantwin/diagnostics';
import { badJoin, colourFringes, pageTopSteps, shortRunUp, wrongResolution } from './page-flaws';
import type { Flatbed, Passage } from './passage';
import { isEmpty, noReference, type Reference, referenceFlaw, withPassage } from './reference';
import { isScan, runAfter, type SteadyRun } from './steady-run';

// A host that takes every line and one that takes none are judged alike. For one that takes some, those are the picture.

/** One pass down a page. */
export interface PagePass {
  readonly run?: SteadyRun;
  /** The latest run that was a scan, and the lines that have been judged since its end. */
  readonly scan?: SteadyRun;
  readonly linesSince: number;
  /** The line after the latest one that was judged at the page's top edge or, with none left out, beyond it. */
  readonly fromTopLine?: number;
  /** The codes that have been reported for `scan`. */
  readonly reported: readonly string[];
}

/** What the checks on the carriage's travel remember. Plain data. */
export interface TravelState {
  /** Of all lines with the lamp on, and of those that the host took. */
  readonly passed: Reference;
  readonly taken: Reference;
  /** The latest lines that the host took with none left out. */
  readonly takenFromLine: number;
  readonly takenToLine: number;
  readonly isReferenceJudged: boolean;
  readonly isPageTaken: boolean;
  readonly pass: PagePass;
  /** Flaws in lines of the page that a host left out, after it took a reference. If it takes others, they were no scan. */
  readonly doubts: readonly Diagnostic[];
}

export interface TravelVerdict {
  readonly state: TravelState;
  readonly diagnostics: readonly Diagnostic[];
}

const newPass: PagePass = { linesSince: 0, reported: [] };

export const initialTravelState: TravelState = {
  passed: noReference,
  taken: noReference,
  takenFromLine: 0,
  takenToLine: 0,
  isReferenceJudged: false,
  isPageTaken: false,
  pass: newPass,
  doubts: [],
};

/** Fewer lines than this are a glance, as at a lamp that warms up, and no reference. */
const REFERENCE_LINES = 8;
const MAX_DOUBTS = 8;

/** The page has left the glass. */
export const endPage = (state: TravelState): TravelVerdict => ({
  state: { ...state, isReferenceJudged: false, isPageTaken: false, pass: newPass, doubts: [] },
  diagnostics: state.doubts,
});

function noteReference(
  bed: Flatbed,
  state: TravelState,
  passage: Passage,
  scene: string,
  isTaken: boolean,
): TravelState {
  const add = (reference: Reference): Reference =>
    scene === 'dark' ? reference : withPassage(bed, reference, passage, scene === 'page');
  if (!isTaken) return { ...state, passed: add(state.passed) };
  const takenFromLine = state.takenToLine === passage.line ? state.takenFromLine : passage.line;
  const takenToLine = passage.line + passage.count;
  const counts = (toLine: number): boolean => toLine - takenFromLine >= REFERENCE_LINES;
  // A new white reference takes the place of the one before, unless that was taken moving along the strip.
  const isReplaced = scene === 'white' && !counts(passage.line) && state.taken.stripRows < REFERENCE_LINES;
  const before = isReplaced ? noReference : state.taken;
  const taken = counts(takenToLine) ? add(before) : state.taken;
  return { ...state, passed: add(state.passed), taken, takenFromLine, takenToLine };
}

function follow(bed: Flatbed, before: PagePass, passage: Passage): { pass: PagePass; flaws: Diagnostic[] } {
  const top = pageTopSteps(bed);
  const run = runAfter(before.run, passage);
  const isFromTop =
    Math.min(passage.fromSteps, passage.toSteps) <= top + 1 || before.fromTopLine === passage.line;
  const fromTopLine = isFromTop ? passage.line + passage.count : undefined;
  const linesSince = before.linesSince + passage.count;
  if (!run || !isScan(run) || run.toSteps <= top)
    return { pass: { ...before, run, linesSince, fromTopLine }, flaws: [] };

  const { scan } = before;
  const found: (Diagnostic | undefined)[] = [];
  const isNew = scan?.fromLine !== run.fromLine;
  if (!scan && isFromTop) found.push(shortRunUp(bed, run));
  if (scan && isNew) {
    const linesBetween = linesSince - (run.toLine - run.fromLine + 1);
    const hasGap = linesBetween < run.fromLine - scan.toLine - 1;
    found.push(badJoin(bed, scan, run, hasGap ? linesBetween : undefined));
  }
  const ofSpeed = [wrongResolution(bed, run), colourFringes(bed, run)]
    .filter((flaw) => flaw !== undefined)
    .filter(({ code }) => !before.reported.includes(code));
  const reported = [...before.reported, ...ofSpeed.map(({ code }) => code)];
  return {
    pass: { run, scan: run, linesSince: 0, fromTopLine, reported },
    flaws: [...found.filter((flaw) => flaw !== undefined), ...ofSpeed],
  };
}

const asDoubt = (flaw: Diagnostic): Diagnostic => ({
  ...flaw,
  severity: 'warning',
  message: `${flaw.message}, if these lines are part of the picture`,
});

/** The checks on the carriage's travel, for one passage. */
export function judgeTravel(
  bed: Flatbed,
  before: TravelState,
  passage: Passage,
  scene: 'white' | 'dark' | 'page',
  isTaken: boolean,
): TravelVerdict {
  let state = noteReference(bed, before, passage, scene, isTaken);
  if (scene !== 'page') return { state, diagnostics: [] };
  const diagnostics: Diagnostic[] = [];
  const top = pageTopSteps(bed);
  if (state.pass.scan && Math.min(passage.fromSteps, passage.toSteps) <= top) {
    // The carriage has gone back, and what comes next is a new pass.
    diagnostics.push(...state.doubts);
    state = { ...state, pass: newPass, doubts: [] };
  }
  if (passage.toSteps > top && !state.isReferenceJudged) {
    const flaw = referenceFlaw(bed, isEmpty(state.taken) ? state.passed : state.taken);
    if (flaw) diagnostics.push(flaw);
    state = { ...state, isReferenceJudged: true };
  }
  if (isTaken && !state.isPageTaken) state = { ...state, isPageTaken: true, pass: newPass, doubts: [] };
  if (!isTaken && state.isPageTaken) return { state, diagnostics };
  const { pass, flaws } = follow(bed, state.pass, passage);
  const mayTakeOthers = !isTaken && !isEmpty(state.taken);
  const errors = mayTakeOthers ? flaws.filter(({ severity }) => severity === 'error') : [];
  return {
    state: { ...state, pass, doubts: [...state.doubts, ...errors].slice(0, MAX_DOUBTS) },
    diagnostics: [...diagnostics, ...flaws.map((flaw) => (errors.includes(flaw) ? asDoubt(flaw) : flaw))],
  };
}
