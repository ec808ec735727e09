import type { Limits } from '@scantwin/chips';
import type { Figure, Finding } from './result';

/** Where a part must be: inside the limits, and within the tolerance if there is one. */
export function boundsOf({
  min = -Infinity,
  max = Infinity,
  typ,
  tolerance,
  orLess,
  conflict,
}: Limits): [number, number] {
  const centre = conflict?.expected ?? typ;
  if (centre === undefined || tolerance === undefined) return [min, max];
  return [orLess ? min : Math.max(min, centre - tolerance), Math.min(max, centre + tolerance)];
}

/** One figure, from the same finding on each part. */
export function judge(findings: readonly Finding[], isIdeal: boolean): Figure {
  const [{ id, test, label, conditions, unit, section, limits, isFlaw }] = findings;
  const [least, most] = boundsOf(limits);
  const margin = (value: number): number =>
    Number.isFinite(value) ? Math.min(value - least, most - value) : -Infinity;
  const worstOf = (values: readonly number[]): number =>
    values.reduce((worst, value) => (margin(value) < margin(worst) ? value : worst));
  const stored = (value: number): number | null =>
    Number.isFinite(value) ? Number(value.toPrecision(6)) : null;
  const parts = findings.map(({ values }) => worstOf(values));
  const worst = worstOf(parts);
  const isJudged = (least > -Infinity || most < Infinity) && !(isIdeal && isFlaw);
  return {
    id,
    test,
    name: label,
    conditions,
    unit,
    section,
    ...limits,
    measured: stored(worst),
    parts: parts.map(stored),
    verdict: !isJudged ? 'not-judged' : margin(worst) < 0 ? 'fail' : limits.conflict ? 'conflict' : 'pass',
  };
}
