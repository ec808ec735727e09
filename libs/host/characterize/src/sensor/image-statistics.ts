import { every, mean, range, variance } from '../statistics';
import type { Image } from './camera';

/** Above the unlit pixels. */
export const signalOf = (images: readonly Image[]): number =>
  mean(images.map(({ rows, blackLsb }) => mean(rows.map(mean)) - blackLsb));

/**
 * From the difference of two images. Transfer loss moves some of a pixel's noise into the next, where it shows as
 * covariance: `total` puts it back.
 */
export function temporalVariance([a, b]: readonly Image[]): { own: number; total: number } {
  const lines = a.rows.map((row, y) => {
    const other = b.rows[y];
    const centre = mean(row) - mean(other);
    let [own, next, before] = [0, 0, 0];
    for (let n = 0; n < row.length; n++) {
      const error = row[n] - other[n] - centre;
      own += error * error;
      next += error * before;
      before = error;
    }
    return [own, own + 2 * next].map((sum) => sum / (row.length - 1) / 2);
  });
  return { own: mean(lines.map(([own]) => own)), total: mean(lines.map(([, total]) => total)) };
}

/** Within blocks of pixels, even and odd apart, which leaves out droop, odd/even imbalance and steps between sensor chips. */
function blockVariance(row: Float64Array, blockPixels: number, skippedPixels: number): number {
  const blocks = range(Math.floor((row.length - skippedPixels) / blockPixels));
  return mean(
    blocks.flatMap((block) =>
      [0, 1].map((parity) =>
        variance(every(row, 2, skippedPixels + block * blockPixels + parity, Math.floor(blockPixels / 2))),
      ),
    ),
  );
}

/** The variance of the mean image, minus the temporal noise left in it. All rows of a line sensor are the same photosites. */
export function spatialVariance(
  images: readonly Image[],
  isArea: boolean,
  blockPixels: number,
  skippedPixels: number,
): number {
  const within = (row: Float64Array): number => blockVariance(row, blockPixels, skippedPixels);
  const stacks = isArea
    ? images[0].rows.map((_, y) => images.map(({ rows }) => rows[y]))
    : [images.flatMap(({ rows }) => rows)];
  return mean(
    stacks.map((stack) => {
      const average = new Float64Array(stack[0].length);
      for (const row of stack) for (let n = 0; n < row.length; n++) average[n] += row[n] / stack.length;
      // A row has spatial + temporal; the mean of n rows has spatial + temporal / n.
      return (stack.length * within(average) - mean(stack.map(within))) / (stack.length - 1);
    }),
  );
}
