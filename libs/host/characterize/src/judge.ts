import type { Limits } from '@scantwin/chips';
import type { Figure, Finding, Reading } from './result';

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

const HALF_DB = 6.02;

/**
 * Limits on one side would pass a twin that lacks the flaw. Unless a tolerance holds it on both sides, a part must show
 * at least half of the typical one's.
 */
export function withBest(limits: Limits, { isFlaw, unit, perfect = 0 }: Omit<Reading, 'values'>): Limits {
  const { typ, tolerance, orLess } = limits;
  if (!isFlaw || typ === undefined || (tolerance !== undefined && !orLess)) return limits;
  if (unit === 'dB') return { ...limits, best: Number((typ + Math.sign(typ) * HALF_DB).toFixed(1)) };
  return { ...limits, best: unit === 'bits' ? typ + 1 : (typ + perfect) / 2 };
}

/** Whether every value of one part is on the far side of `best` from the typical one. Signs do not count. */
function lacksFlaw(values: readonly number[], { typ, best }: Limits): boolean {
  if (typ === undefined || best === undefined) return false;
  const towardsBetter = Math.abs(best) - Math.abs(typ);
  return values.every((value) => (Math.abs(value) - Math.abs(best)) * towardsBetter > 0);
}

/** One figure, from the same finding on each part. */
export function judge(findings: readonly Finding[], isIdeal: boolean): Figure {
  const [{ id, test, label, conditions, unit, section, limits, isFlaw }] = findings;
  const [lowerBound, upperBound] = boundsOf(limits);
  const margin = (value: number): number =>
    Number.isFinite(value) ? Math.min(value - lowerBound, upperBound - value) : -Infinity;
  const worstOf = (values: readonly number[]): number =>
    values.reduce((worst, value) => (margin(value) < margin(worst) ? value : worst));
  const stored = (value: number): number | null =>
    Number.isFinite(value) ? Number(value.toPrecision(6)) : null;
  const sizeOf = (values: readonly number[]): number =>
    values.reduce((largest, value) => (Math.abs(value) > Math.abs(largest) ? value : largest));
  // Of a flaw's two extremes that are both inside the limits, the larger is the one that `best` is about.
  const parts = findings.map(({ values }) =>
    limits.best === undefined || margin(worstOf(values)) < 0 ? worstOf(values) : sizeOf(values),
  );
  const tooGood = parts.find((_, part) => lacksFlaw(findings[part].values, limits));
  const isOutside = margin(worstOf(parts)) < 0;
  const worst = isOutside ? worstOf(parts) : (tooGood ?? worstOf(parts));
  const hasFailed = isOutside || tooGood !== undefined;
  const isJudged = (lowerBound > -Infinity || upperBound < Infinity) && !(isIdeal && isFlaw);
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
    verdict: !isJudged ? 'not-judged' : hasFailed ? 'fail' : limits.conflict ? 'conflict' : 'pass',
  };
}
