import { type Kernels, srgbTables } from '@scantwin/kernels';

/**
 * Undoes the lens's blur on one colour of a row, and encodes it as sRGB in every `stride`th byte of `out`. The three
 * rows of light are in the kernels' arena, have one more pixel at each end, and are spoilt.
 */
export function finishColour(
  kernels: Kernels,
  out: Uint8Array,
  stride: number,
  [above, own, below]: readonly Float32Array[],
  blurWeight: number,
): void {
  const width = own.length - 2;
  // [w, 1 − 2w, w] followed by [−k, 1 + 2k, −k] leaves nothing on the nearest neighbours when k = w / (1 − 4w).
  const k = blurWeight / (1 - 4 * blurWeight);
  kernels.mix(above, above, own, below, width + 2, -k, 1 + 2 * k, -k);
  kernels.mix(own, above, above.subarray(1), above.subarray(2), width, -k, 1 + 2 * k, -k);
  kernels.encode8(out, own, kernels.arena.table(srgbTables.encode8), width, stride);
}
