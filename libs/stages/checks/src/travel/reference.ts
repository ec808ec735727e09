import { type Diagnostic, diagnostic } from '@scantwin/diagnostics';
import { mmOfSteps, specksOf, stepsPerRow, stripSpan } from '@scantwin/sensor';
import type { Flatbed, Passage } from './passage';

/** What some lines offer as a white reference. */
export interface Reference {
  /** Where the latest of them on the strip was, and how many rows of it they have passed. */
  readonly stripSteps?: number;
  readonly stripRows: number;
  /** Where the latest of them was that saw neither strip nor page. */
  readonly offSteps?: number;
}

export const noReference: Reference = { stripRows: 0 };

export const isEmpty = ({ stripSteps, offSteps }: Reference): boolean =>
  stripSteps === undefined && offSteps === undefined;

/** Where the whole sensor is on the strip. A row more at each end adds only a little blur. */
function stripEnds({ carriage, sensor }: Flatbed): number[] {
  const { from, to } = stripSpan(carriage, sensor);
  return [from - 1, to + 1].map((row) => row * stepsPerRow(carriage));
}

export function isOnStrip(bed: Flatbed, steps: number): boolean {
  const [from, to] = stripEnds(bed);
  return steps >= from && steps <= to;
}

export function withPassage(
  bed: Flatbed,
  reference: Reference,
  passage: Passage,
  hasPage: boolean,
): Reference {
  const [from, to] = stripEnds(bed);
  const { fromSteps, toSteps } = passage;
  if (Math.max(fromSteps, toSteps) < from || Math.min(fromSteps, toSteps) > to)
    return hasPage ? reference : { ...reference, offSteps: toSteps };
  const [first, last] = [fromSteps, toSteps].map((steps) => Math.min(Math.max(steps, from), to));
  const rowSteps = stepsPerRow(bed.carriage);
  // A jump between two passages shows one new row, however long it is.
  const jump = Math.min(Math.abs(first - (reference.stripSteps ?? first)), rowSteps);
  return {
    ...reference,
    stripSteps: last,
    stripRows: reference.stripRows + (jump + Math.abs(last - first)) / rowSteps,
  };
}

const millimetres = ({ carriage }: Flatbed, steps: number): string => mmOfSteps(carriage, steps).toFixed(1);

export function offStrip(bed: Flatbed, what: string, steps?: number): Diagnostic {
  const [from, to] = stripEnds(bed).map((end) => millimetres(bed, end));
  return diagnostic(
    'shading-off-strip',
    steps === undefined ? what : `${what} ${millimetres(bed, steps)} mm from home, off the white strip`,
    {
      advice: `Find home, and move to between ${from} and ${to} mm, where every row of the sensor sees the strip`,
    },
  );
}

/** What is wrong with the best white reference that these lines can give. */
export function referenceFlaw(
  bed: Flatbed,
  { stripSteps, stripRows, offSteps }: Reference,
): Diagnostic | undefined {
  const { carriage, sensor, seed } = bed;
  if (stripSteps === undefined)
    return offSteps === undefined
      ? offStrip(bed, 'a page is scanned, and no line has seen the white strip')
      : offStrip(bed, 'the white reference was taken', offSteps);
  const row = stripSteps / stepsPerRow(carriage);
  const rows = sensor.rows.flatMap(({ lineOffset }) => [lineOffset, lineOffset + (sensor.staggerLines ?? 0)]);
  const { length } = specksOf(carriage, sensor.activePixels, seed).filter(
    (speck) =>
      stripRows < 2 * speck.size &&
      rows.some((behind) => row - behind >= speck.row && row - behind < speck.row + speck.size),
  );
  if (length === 0) return undefined;
  return diagnostic(
    'shading-on-speck',
    `the white reference was taken standing on ${length === 1 ? 'a speck' : `${length} specks`}, ${millimetres(bed, stripSteps)} mm from home, so bright streaks run down the page`,
    { advice: 'Move along the strip while taking it, and use a median or a percentile of each column' },
  );
}
