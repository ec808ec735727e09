import { imul } from './float32';

/** Unit Gaussian noise. A hash of the two keys and the position picks two entries of a 65,536-entry table. */
export function gaussian(
  out: Float32Array,
  table: Float32Array,
  count: number,
  keyA: number,
  keyB: number,
): void {
  for (let n = 0; n < count; n += 2) {
    let h = imul(keyA + (n >> 1), 0x7feb352d);
    h = imul(h ^ (h >>> 15) ^ keyB, 0x846ca68b);
    h = imul(h ^ (h >>> 16), 0x2c1b3c6d);
    h ^= h >>> 15;
    out[n] = table[h & 0xffff];
    out[n + 1] = table[h >>> 16];
  }
}
