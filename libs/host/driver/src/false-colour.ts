// A sharp edge in brightness looks like a change of hue to a mosaic. Near one, hue is borrowed from smoother pixels of the row.

/** The edge strength, as a squared second difference of root light, at which half of the hue is borrowed. */
const HALF_TRUST = 0.05;
/** The share of an edge's effect, and of a smooth pixel's weight, that is left one pixel further on. */
const EDGE_REACH = 0.3;
const HUE_REACH = 0.6;

/** Smooths a row in place with a two-sided exponential. Its sum is not kept. */
function spread(row: Float32Array, reach: number): void {
  for (let n = 1; n < row.length; n++) row[n] += reach * row[n - 1];
  for (let n = row.length - 2; n >= 0; n--) row[n] += reach * row[n + 1];
}

/** `planes` hold each filter's estimate, and are mended in place. At pixel n, the sensor measured `measuredAt(n)`. */
export function suppressFalseColour(
  planes: readonly Float32Array[],
  measuredAt: (n: number) => number,
): void {
  const count = planes[0].length;
  const [brightness, trust, say, total, borrowed, shift] = Array.from(
    { length: 6 },
    () => new Float32Array(count),
  );
  for (const plane of planes) for (let n = 0; n < count; n++) brightness[n] += plane[n] / planes.length;
  for (let n = 1; n < count - 1; n++)
    trust[n] = (brightness[n - 1] - 2 * brightness[n] + brightness[n + 1]) ** 2;
  spread(trust, EDGE_REACH);
  for (let n = 0; n < count; n++) {
    trust[n] = HALF_TRUST / (HALF_TRUST + trust[n]);
    total[n] = say[n] = trust[n] * trust[n] * trust[n];
  }
  spread(total, HUE_REACH);
  planes.forEach((plane, filter) => {
    for (let n = 0; n < count; n++) borrowed[n] = say[n] * (plane[n] - brightness[n]);
    spread(borrowed, HUE_REACH);
    for (let n = 0; n < count; n++) {
      const change = (1 - trust[n]) * (borrowed[n] / total[n] - (plane[n] - brightness[n]));
      plane[n] += change;
      if (measuredAt(n) === filter) shift[n] = change;
    }
  });
  // A value that the sensor measured is kept as it is.
  for (const plane of planes) for (let n = 0; n < count; n++) plane[n] -= shift[n];
}
