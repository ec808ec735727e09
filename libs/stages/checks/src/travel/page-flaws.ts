import { type Diagnostic, diagnostic } from '@scantwin/diagnostics';
import { bedRows, mmOfSteps, stepsPerRow } from '@scantwin/sensor';
import type { Flatbed } from './passage';
import { pitchDoubt, pitchOf, slackSteps, type SteadyRun } from './steady-run';

// What the carriage's speed and its pauses do to the picture.

/** Half a per cent is a millimetre and a half on a page. */
const PITCH_TOLERANCE = 0.005;
/** Of the sensor's resolution. A carriage that is slower still is being placed, or its lines are averaged. */
const MAX_USUAL_RATIO = 4.5;
const FRINGE_LINES = 0.4;
const SEAM_LINES = 0.25;
/** A host that jumps further than this is scanning another area. */
const MAX_SEAM_LINES = 200;

const figure = (value: number): number => Number(value.toFixed(1));

export const pageTopSteps = ({ carriage }: Flatbed): number => bedRows(carriage).page * stepsPerRow(carriage);

const downPage = (bed: Flatbed, steps: number): string =>
  `${figure(mmOfSteps(bed.carriage, steps - pageTopSteps(bed)))} mm down the page`;

const linesPerInchOf = ({ carriage, turns }: Flatbed, run: SteadyRun): number =>
  carriage.stepsPerInch / (pitchOf(run) * turns);

/** What the board file says, or the nearest of the resolutions that a sensor of this pitch is scanned at. */
function intendedLinesPerInch({ carriage }: Flatbed, linesPerInch: number): number {
  if (carriage.expectedLinesPerInch) return carriage.expectedLinesPerInch;
  const ratio = linesPerInch / carriage.sensorDpi;
  if (ratio > MAX_USUAL_RATIO) return linesPerInch;
  const usual = [Math.max(Math.round(ratio), 1), 1 / Math.max(Math.round(1 / ratio), 1), 2 / 3, 4 / 3];
  const distance = (candidate: number): number => Math.abs(Math.log(candidate / ratio));
  return carriage.sensorDpi * usual.reduce((best, next) => (distance(next) < distance(best) ? next : best));
}

const isOff = (share: number, doubt: number): boolean => Math.abs(share) > PITCH_TOLERANCE + doubt;

const stretch = (share: number): string =>
  `${share > 0 ? 'stretched' : 'squeezed'} by ${figure(100 * Math.abs(share))} %`;

export function wrongResolution(bed: Flatbed, run: SteadyRun): Diagnostic | undefined {
  const linesPerInch = linesPerInchOf(bed, run);
  const intended = intendedLinesPerInch(bed, linesPerInch);
  if (!isOff(linesPerInch / intended - 1, pitchDoubt(run))) return undefined;
  const steps = Number((bed.carriage.stepsPerInch / intended / bed.turns).toFixed(3));
  return diagnostic(
    'page-stretched',
    `the page is ${stretch(linesPerInch / intended - 1)}: it gets ${figure(linesPerInch)} lines an inch, not ${figure(intended)}`,
    {
      advice: `Make ${steps} steps in each line's period, or state your resolution in carriage.expectedLinesPerInch`,
    },
  );
}

/** A host undoes the distance of the colour rows by a whole number of lines, for the resolution that it intends. */
export function colourFringes(bed: Flatbed, run: SteadyRun): Diagnostic | undefined {
  const { sensorDpi, expectedLineDistance } = bed.carriage;
  const offsets = [...new Set(bed.sensor.rows.map(({ lineOffset }) => lineOffset))].sort((a, b) => a - b);
  const linesPerInch = linesPerInchOf(bed, run);
  const intended = intendedLinesPerInch(bed, linesPerInch);
  for (const [rank, offset] of offsets.entries()) {
    const rows = offset - offsets[0];
    const lines = (rows * linesPerInch) / sensorDpi;
    const exact = ((expectedLineDistance ? rank * expectedLineDistance : rows) * intended) / sensorDpi;
    const margin = FRINGE_LINES + lines * pitchDoubt(run);
    const isWhole = Math.abs(lines - Math.round(exact)) <= margin;
    const isRight = Math.abs(lines - exact) <= margin;
    // Half a line is no fringe where lines are much shorter than a photosite.
    if (isWhole || (isRight && linesPerInch > 2 * sensorDpi)) continue;
    const apart = `two colour rows are ${figure(lines)} lines apart at this speed`;
    return isRight
      ? diagnostic('colour-fringes', `${apart}, so no shift by whole lines aligns them`, {
          severity: 'warning',
          advice: 'Interpolate between lines, or scan at a higher resolution and average',
        })
      : diagnostic('colour-fringes', `${apart}, not ${figure(exact)}, so edges get coloured fringes`, {
          advice: "The rows' distance is fixed on the glass: work it out in lines from the carriage's speed",
        });
  }
  return undefined;
}

/** For the first run on a page whose top edge the host was already looking at. */
export function shortRunUp(bed: Flatbed, run: SteadyRun): Diagnostic | undefined {
  if (run.fromSteps - pageTopSteps(bed) <= 2 * pitchOf(run) + slackSteps(run)) return undefined;
  return diagnostic(
    'page-stretched',
    `the top of the page is stretched: the carriage reached its speed only ${downPage(bed, run.fromSteps)}`,
    { advice: 'Start further back, so that the ramp ends before the page' },
  );
}

/**
 * How a run joins the one before. `takenLines` is set if the host left lines out in between, and counts those that it
 * did not. One that listens throughout can still choose the line to go on from.
 */
export function badJoin(
  bed: Flatbed,
  before: SteadyRun,
  run: SteadyRun,
  takenLines: number | undefined,
): Diagnostic | undefined {
  const pitch = pitchOf(before);
  const where = downPage(bed, before.toSteps);
  const share = pitch / pitchOf(run) - 1;
  const advancedLines = (run.fromSteps - before.toSteps) / pitch;
  if (Math.abs(advancedLines) > MAX_SEAM_LINES && takenLines !== undefined) return undefined;
  if (isOff(share, pitchDoubt(before) + pitchDoubt(run)))
    return diagnostic('page-stretched', `the speed changed ${where}, and the rest is ${stretch(share)}`, {
      advice: 'Keep one speed and one line period for the whole page',
    });
  const slackLines = SEAM_LINES + (slackSteps(before) + slackSteps(run)) / pitch;
  const hasNotPaused = Math.abs(advancedLines - (run.fromLine - before.toLine)) <= slackLines;
  const errorLines =
    advancedLines - (takenLines === undefined ? Math.min(Math.round(advancedLines), 1) : takenLines + 1);
  if (hasNotPaused || Math.abs(errorLines) <= slackLines) return undefined;
  const lines = `${figure(Math.abs(errorLines))} lines`;
  return diagnostic(
    'seam',
    `the picture has a seam ${where}: after a pause, the scan at full speed goes on ${lines} too ${errorLines > 0 ? 'late' : 'early'}`,
    {
      advice:
        'Back up by the lengths of both ramps, come forward just as far, and start the move as a line begins',
    },
  );
}
