import type { Passage } from './passage';

/** Lines in which the carriage keeps one speed: in one leg of a move, or under single steps. */
export interface SteadyRun {
  readonly fromLine: number;
  readonly toLine: number;
  readonly fromSteps: number;
  readonly toSteps: number;
  /** Set for a move. */
  readonly legSeconds?: number;
  /** For single steps: the steps a line that would pass near every line's place, from the first. */
  readonly minPitch: number;
  readonly maxPitch: number;
}

/** Single steps stray this far from an even speed. */
const STRAY_STEPS = 1.5;
/** Even the gentlest ramp that fits before a page strays further than that in so many lines. */
const STEPPED_LINES = 96;
const MOVED_LINES = 8;
const ANY_PITCH = 1e12;

const lengthOf = ({ fromLine, toLine }: SteadyRun): number => toLine - fromLine;

/** In steps a line. */
export const pitchOf = (run: SteadyRun): number => (run.toSteps - run.fromSteps) / lengthOf(run);

/** How far its ends may be from the even motion. They may hold the last of a ramp. */
export const slackSteps = ({ legSeconds }: SteadyRun): number =>
  legSeconds === undefined ? 3 * STRAY_STEPS : 0;

/** How far `pitchOf` may be off, as a share. */
export const pitchDoubt = (run: SteadyRun): number => slackSteps(run) / (run.toSteps - run.fromSteps);

/** Whether it goes down the page, and has gone on for long enough to be a scan. */
export const isScan = (run: SteadyRun): boolean =>
  lengthOf(run) >= (run.legSeconds === undefined ? STEPPED_LINES : MOVED_LINES) &&
  run.toSteps - run.fromSteps > 4 * slackSteps(run);

const begun = (line: number, steps: number): SteadyRun => ({
  fromLine: line,
  toLine: line,
  fromSteps: steps,
  toSteps: steps,
  minPitch: -ANY_PITCH,
  maxPitch: ANY_PITCH,
});

function stepped(run: SteadyRun, line: number, steps: number): SteadyRun | undefined {
  const lines = line - run.fromLine;
  if (lines === 0) return run;
  const minPitch = Math.max(run.minPitch, (steps - run.fromSteps - STRAY_STEPS) / lines);
  const maxPitch = Math.min(run.maxPitch, (steps - run.fromSteps + STRAY_STEPS) / lines);
  return minPitch <= maxPitch ? { ...run, toLine: line, toSteps: steps, minPitch, maxPitch } : undefined;
}

/** The run that a passage ends in: `run` made longer, or a new one, or none in a ramp. */
export function runAfter(run: SteadyRun | undefined, passage: Passage): SteadyRun | undefined {
  const { line, count, fromSteps, toSteps, motion, legSeconds } = passage;
  if (motion === 'ramp') return undefined;
  const toLine = line + count - 1;
  const goesOn = run?.toLine === line - 1 && run.legSeconds === (motion === 'even' ? legSeconds : undefined);
  if (motion === 'even') return { ...(goesOn ? run : begun(line, fromSteps)), toLine, toSteps, legSeconds };
  const first = (goesOn ? stepped(run, line, fromSteps) : undefined) ?? begun(line, fromSteps);
  return stepped(first, toLine, toSteps) ?? begun(toLine, toSteps);
}
