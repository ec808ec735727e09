import { periodPixels } from './line-shape';
import type { Bit, Level, LineProgram, PinProgram, PixelPattern } from './program';

export interface Edge {
  /** In pixels from the start of the SH interval. */
  readonly pixel: number;
  readonly level: Level;
}

function* patternEdges(
  pattern: PixelPattern,
  origin: number,
  from: number,
  to: number,
): Generator<Edge, void> {
  const { points, pixelsPerCycle } = pattern;
  const pointsPerPixel = points.length / pixelsPerCycle;
  const last = Math.round((to - origin) * pointsPerPixel);
  for (let point = Math.round((from - origin) * pointsPerPixel); point < last; point++) {
    const level = points[((point % points.length) + points.length) % points.length];
    yield { pixel: origin + point / pointsPerPixel, level };
  }
}

/** Every level that the pin is set to, in order, with repeats. Patterns are unrolled only from `from` to `to`. */
function* settings(
  line: LineProgram,
  { states, readout }: PinProgram,
  from: number,
  to: number,
): Generator<Edge, void> {
  const { intervalPixels, statePixels } = line;
  const pattern = 'points' in readout ? readout : undefined;
  if (pattern?.freeRunning) return yield* patternEdges(pattern, intervalPixels, from, to);
  const overrun = Math.min(pattern?.lateStop ?? 0, intervalPixels);
  if (pattern) yield* patternEdges(pattern, (pattern.lateStart ?? 0) - line.readoutPixels, 0, overrun);
  let pixel = 0;
  for (const [state, length] of statePixels.entries()) {
    if (pixel + length > overrun) yield { pixel: Math.max(pixel, overrun), level: states[state] };
    pixel += length;
  }
  if ('points' in readout) {
    const origin = intervalPixels + (intervalPixels > 0 ? (readout.lateStart ?? 0) : 0);
    yield* patternEdges(readout, origin, Math.max(origin, from), to);
  } else {
    for (const step of readout) yield { pixel: intervalPixels + step.pixel, level: step.level };
  }
}

/** The pin's level at pixel `from`, and each change up to pixel `to`. */
export function pinEdges(line: LineProgram, pin: PinProgram, from = 0, to = periodPixels(line)): Edge[] {
  const edges: Edge[] = [];
  for (const setting of settings(line, pin, from, to)) {
    if (setting.pixel >= to) break;
    const pixel = Math.max(setting.pixel, from);
    if (edges.at(-1)?.pixel === pixel) edges.pop();
    if (edges.at(-1)?.level !== setting.level) edges.push({ pixel, level: setting.level });
  }
  return edges;
}

/** The high pulses of a pattern, in pixels from the start of its cycle. One that wraps ends past the cycle's end. */
export function pulses({ points, pixelsPerCycle }: PixelPattern): { start: number; end: number }[] {
  const at = (point: number): Bit => points[(point + points.length) % points.length];
  const toPixels = (point: number): number => (point * pixelsPerCycle) / points.length;
  return points.flatMap((level, start) => {
    if (level === 0 || at(start - 1) === 1) return [];
    let end = start;
    while (at(end) === 1) end++;
    return [{ start: toPixels(start), end: toPixels(end) }];
  });
}

/** The share of a line's readout for which the pin is high. */
export function readoutShareHigh({ readoutPixels }: LineProgram, { readout }: PinProgram): number {
  if ('points' in readout) return readout.points.filter(Boolean).length / readout.points.length;
  const start = (index: number): number => Math.min(readout[index]?.pixel ?? Infinity, readoutPixels);
  const high = readout.reduce(
    (sum, { level }, index) => sum + (level === 1 ? start(index + 1) - start(index) : 0),
    0,
  );
  return readoutPixels ? high / readoutPixels : 0;
}
