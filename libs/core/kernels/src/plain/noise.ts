import { imul } from './float32';

/** Thirty-two bits for each pair of pixels. */
function hashOf(pair: number, keyA: number, keyB: number): number {
  let h = imul(keyA + pair, 0x7feb352d);
  h = imul(h ^ (h >>> 15) ^ keyB, 0x846ca68b);
  h = imul(h ^ (h >>> 16), 0x2c1b3c6d);
  return h ^ (h >>> 15);
}

/**
 * For each pixel, an index into a 65,536-entry table of noise: a hash of the two keys and the position. The table is
 * larger than the nearest cache, so `collect` and `digitise` look it up themselves, and do their sums while they wait.
 */
export function pickNoise(picks: Uint16Array, count: number, keyA: number, keyB: number): void {
  for (let n = 0; n < count; n += 2) {
    const hash = hashOf(n >> 1, keyA, keyB);
    picks[n] = hash;
    picks[n + 1] = hash >>> 16;
  }
}

/** Unit Gaussian noise: the entries of the table that `pickNoise` picks. */
export function gaussian(
  out: Float32Array,
  table: Float32Array,
  count: number,
  keyA: number,
  keyB: number,
): void {
  for (let n = 0; n < count; n += 2) {
    const hash = hashOf(n >> 1, keyA, keyB);
    out[n] = table[hash & 0xffff];
    out[n + 1] = table[hash >>> 16];
  }
}
