/** A clock whose period is swept up and down in a triangle, about its nominal value. */
export interface Spread {
  /** From the lowest frequency to the highest, as a share of the centre. */
  readonly width: number;
  readonly periodPixels: number;
  /** Set if the sweep starts again in every line: the pixel of the line at which it does. */
  readonly restartPixel?: number;
}

/**
 * How far, in pixels, the spread clock lags a steady one. This is the integral of the sweep: the period grows for a
 * quarter of the cycle, shrinks for a half, and returns. The lag peaks at mid-cycle, at width × period / 8.
 */
export function spreadLagPixels(spread: Spread, lineStartPixel: number, pixelInLine: number): number {
  const { width, periodPixels, restartPixel } = spread;
  const elapsed = pixelInLine + (restartPixel === undefined ? lineStartPixel : -restartPixel);
  if (elapsed <= 0) return 0;
  const phase = (elapsed / periodPixels) % 1;
  const x = Math.min(phase, 1 - phase);
  return width * periodPixels * (x < 0.25 ? x * x : 1 / 8 - (0.5 - x) * (0.5 - x));
}
