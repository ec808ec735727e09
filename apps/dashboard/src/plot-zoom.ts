export type Range = readonly [least: number, most: number];

/** An axis that has no range fits the data. */
export interface Zoom {
  readonly x?: Range;
  readonly y?: Range;
}

/** A change of range, in shares of the range on show: where its two ends go. */
export interface Move {
  readonly axis: 'x' | 'y';
  readonly ends: Range;
}

const IN: Range = [0.25, 0.75];
const OUT: Range = [-0.5, 1.5];
const BACK: Range = [-0.25, 0.75];
const ON: Range = [0.25, 1.25];

export const KEY_MOVES: Readonly<Record<string, Move | undefined>> = {
  '+': { axis: 'x', ends: IN },
  '=': { axis: 'x', ends: IN },
  '-': { axis: 'x', ends: OUT },
  PageUp: { axis: 'y', ends: IN },
  PageDown: { axis: 'y', ends: OUT },
  ArrowLeft: { axis: 'x', ends: BACK },
  ArrowRight: { axis: 'x', ends: ON },
  ArrowDown: { axis: 'y', ends: BACK },
  ArrowUp: { axis: 'y', ends: ON },
};

export function moved([least, most]: Range, ends: Range, isLogarithmic: boolean): Range {
  const at = (share: number): number =>
    isLogarithmic ? least * (most / least) ** share : least + (most - least) * share;
  return [at(ends[0]), at(ends[1])];
}

/** uPlot cannot draw a y axis that is much narrower or wider than these. No code, count or rate needs one. */
export const isDrawable = ([least, most]: Range, isLogarithmic: boolean): boolean =>
  most - least >= 0.01 && most <= 1e9 && least >= (isLogarithmic ? 1e-6 : -1e9);

/** Slides a range back among the values, and keeps a few of them in it. Undefined if it would hold them all. */
export function amongValues([least, most]: Range, values: readonly number[]): Range | undefined {
  const [first, last] = [values[0], values[values.length - 1]];
  const span = Math.max(most - least, (4 * (last - first)) / (values.length - 1));
  if (!(span < last - first)) return undefined;
  const start = Math.min(Math.max((least + most - span) / 2, first), last - span);
  return [start, start + span];
}
