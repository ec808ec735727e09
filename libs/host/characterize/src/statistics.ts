export type Numbers = ArrayLike<number>;

export const range = (count: number, first = 0): number[] =>
  Array.from({ length: count }, (_, n) => first + n);

export function mean(values: Numbers): number {
  let sum = 0;
  for (let n = 0; n < values.length; n++) sum += values[n];
  return sum / values.length;
}

export function variance(values: Numbers): number {
  const centre = mean(values);
  let sum = 0;
  for (let n = 0; n < values.length; n++) sum += (values[n] - centre) ** 2;
  return sum / (values.length - 1);
}

export const lowest = (values: readonly number[]): number =>
  values.reduce((a, b) => Math.min(a, b), Infinity);
export const highest = (values: readonly number[]): number =>
  values.reduce((a, b) => Math.max(a, b), -Infinity);
export const differences = (values: readonly number[]): number[] =>
  values.slice(1).map((value, n) => value - values[n]);
export const decibels = (ratio: number): number => 20 * Math.log10(ratio);

/** `count` values from `first` on, `stride` apart. */
export function every(
  values: Numbers,
  stride: number,
  first: number,
  count = Math.ceil((values.length - first) / stride),
): Float64Array {
  const out = new Float64Array(count);
  for (let n = 0; n < count; n++) out[n] = values[first + n * stride];
  return out;
}

/** By least squares. */
export function slopeOf(x: Numbers, y: Numbers): number {
  const [meanX, meanY] = [mean(x), mean(y)];
  let [xy, xx] = [0, 0];
  for (let n = 0; n < x.length; n++) {
    xy += (x[n] - meanX) * (y[n] - meanY);
    xx += (x[n] - meanX) ** 2;
  }
  return xy / xx;
}

/** What is left after the straight line through the first and last value. */
export function fromEndPoints(values: readonly number[]): number[] {
  const slope = (values[values.length - 1] - values[0]) / (values.length - 1);
  return values.map((value, n) => value - values[0] - slope * n);
}

/** What is left after the straight line that makes the largest error smallest. */
export function fromBestLine(values: readonly number[]): number[] {
  const errors = fromEndPoints(values);
  const tilted = (rise: number): number[] => errors.map((error, n) => error - (rise * n) / errors.length);
  const widthOf = (band: readonly number[]): number => highest(band) - lowest(band);
  // The band's width is convex in the line's rise.
  let high = 2 * widthOf(errors);
  let low = -high;
  for (let round = 0; round < 24; round++) {
    const third = (high - low) / 3;
    if (widthOf(tilted(low + third)) < widthOf(tilted(high - third))) high -= third;
    else low += third;
  }
  const best = tilted((low + high) / 2);
  const centre = (highest(best) + lowest(best)) / 2;
  return best.map((error) => error - centre);
}
