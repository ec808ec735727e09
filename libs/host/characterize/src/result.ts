import type { Limits } from '@scantwin/chips';

/** `conflict`: the datasheet's figures cannot all hold, and the twin meets the one that it follows. */
export type Verdict = 'pass' | 'fail' | 'conflict' | 'not-judged';

/** What one test found of one quantity, on one part. */
export interface Reading {
  readonly label: string;
  readonly unit: string;
  /** One for each input or colour that was measured. */
  readonly values: readonly number[];
  /** True if the figure measures an imperfection or needs noise. An ideal part is not judged on such a figure. */
  readonly isFlaw?: boolean;
  /** What a part without the flaw would read, if that is finite and not 0. */
  readonly perfect?: number;
}

export interface Curve {
  readonly title: string;
  readonly xLabel: string;
  readonly yLabel: string;
  /** Set if x runs over the ADC's codes: the highest one. */
  readonly xFullScale?: number;
  readonly series: readonly {
    readonly name: string;
    readonly x: readonly number[];
    readonly y: readonly number[];
    readonly style?: 'line' | 'dashed' | 'points';
  }[];
}

/** The section of a figure that holds the sensor to its own profile. No datasheet has a part in it. */
export const PROFILE = 'profile';

/** One line of the table. A value that could not be measured is `null`, and fails. */
export interface Figure extends Limits {
  readonly id: string;
  readonly test: string;
  readonly name: string;
  readonly conditions: string;
  readonly unit: string;
  /** The datasheet's section, or `PROFILE`. */
  readonly section: string;
  /** The worst over inputs and parts. */
  readonly measured: number | null;
  /** The worst over inputs, for each seed. */
  readonly parts: readonly (number | null)[];
  readonly verdict: Verdict;
}

export interface Characterisation {
  readonly version: 1;
  readonly chip: string;
  readonly preset: string;
  readonly sensor: string;
  readonly seeds: readonly number[];
  readonly ideal: boolean;
  readonly quick: boolean;
  readonly passed: boolean;
  readonly figures: readonly Figure[];
  /** The curves of the first part that was measured. */
  readonly curves: readonly Curve[];
}

/** A reading with all that is needed to judge it. */
export type Finding = Reading &
  Pick<Figure, 'id' | 'test' | 'conditions' | 'section'> & { readonly limits: Limits };

export const reading = (label: string, unit: string, ...values: number[]): Reading => ({
  label,
  unit,
  values,
});
export const flaw = (label: string, unit: string, ...values: number[]): Reading => ({
  label,
  unit,
  values,
  isFlaw: true,
});

const MAX_POINTS = 1024;

/** A long series keeps the lowest and highest point of each stretch. */
export function series(
  name: string,
  x: readonly number[],
  y: readonly number[],
  style?: 'dashed' | 'points',
): Curve['series'][number] {
  const stretch = Math.ceil(y.length / (MAX_POINTS / 2));
  let kept = y.map((_, n) => n);
  if (y.length > MAX_POINTS) {
    const all = kept;
    kept = Array.from({ length: Math.ceil(y.length / stretch) }, (_, n) => {
      const byHeight = all.slice(n * stretch, (n + 1) * stretch).sort((a, b) => y[a] - y[b]);
      return [byHeight[0], byHeight[byHeight.length - 1]].sort((a, b) => a - b);
    }).flat();
  }
  kept = kept.filter((n) => Number.isFinite(x[n]) && Number.isFinite(y[n]));
  const brief = (values: readonly number[]): number[] => kept.map((n) => Number(values[n].toPrecision(6)));
  return { name, x: brief(x), y: brief(y), ...(style && { style }) };
}
