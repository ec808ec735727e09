import { readingOf } from '../assumptions';
import type { HostChange } from '../chip';
import { assumptions } from './assumptions';
import { type Context, windowOf } from './context';
import { CFA_LINES, CFA_PIXELS, type Pair, type Values } from './registers';

/** The pairs that each of the two CFA lines steps through. */
export const patternsOf = (r: Values): Pair[][] =>
  CFA_LINES.map((line) =>
    CFA_PIXELS.slice(0, r[`line${line}Length`]).map((pixel) => r[`line${line}Pixel${pixel}`]),
  );

/** Whether BOL both rises and falls in a line. */
export function hasLineStart(context: Context): boolean {
  const { pixels } = windowOf(context, 'bol');
  return pixels > 0 && pixels < context.conditions.hostLinePixels;
}

/** Whether the chip's first CFA line falls on the host's odd lines. */
export const isLineOut = ({ conditions }: Context): boolean => conditions.latched.cfaLineOut === 1;

/** The patterns of the host's even lines and of its odd ones. */
export function patternsByRow(context: Context): Pair[][] {
  const startsOnLine1 = readingOf(assumptions, 'firstCfaLine', context.conditions.hardware) === 'line1';
  return isLineOut(context) === startsOnLine1 ? patternsOf(context.r) : patternsOf(context.r).toReversed();
}

export const stopsWithBol = ({ conditions }: Context): boolean =>
  readingOf(assumptions, 'bolLow', conditions.hardware) === 'stops';

/** The chip counts BOL's edges since its reset, and the sensor counts lines. `bolStopped` is 0, or 1 + a line's parity. */
export function bolLatches(context: Context, { kind, cursor }: HostChange): Record<string, number> {
  const parity = cursor.scanLine % 2;
  const { cfaLineOut = kind === 'reset' ? parity : 0, bolStopped = 0 } = context.conditions.latched;
  if (!hasLineStart(context)) return { cfaLineOut, bolStopped: bolStopped || 1 + parity };
  return { cfaLineOut: bolStopped ? cfaLineOut ^ parity ^ (bolStopped - 1) : cfaLineOut, bolStopped: 0 };
}

/** From a pixel on, the pairs that pixels use in turn, counted from the end of the SH interval. */
export interface PairSpan {
  readonly fromPixel: number;
  readonly pairs: readonly Pair[];
}

const startedAt = (pattern: readonly Pair[], pixel: number): Pair[] =>
  pattern.map((_, n) => pattern.at((n - pixel) % pattern.length) as Pair);

/** For even and odd lines. Each rising edge of BOL starts the other pattern, which runs until the next. */
export function pairSpansOf(context: Context): PairSpan[][] {
  const patterns = patternsByRow(context);
  const resting = { fromPixel: 0, pairs: [context.r.line0Pixel0] };
  if (!hasLineStart(context)) return [[resting]];
  const { bolFrom, bolTo } = context.host;
  if (stopsWithBol(context))
    return patterns.map((pattern) => [
      resting,
      { fromPixel: bolFrom, pairs: startedAt(pattern, bolFrom) },
      { ...resting, fromPixel: bolTo },
    ]);
  return patterns.map((pattern, line) => [
    { fromPixel: 0, pairs: startedAt(patterns[1 - line], bolFrom - context.conditions.hostLinePixels) },
    { fromPixel: bolFrom, pairs: startedAt(pattern, bolFrom) },
  ]);
}
