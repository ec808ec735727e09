import { f } from './float32';

export function sum(levels: Uint16Array, count: number): number {
  let total = 0;
  for (let n = 0; n < count; n++) total += levels[n];
  return total;
}

/** Leaves in `counts` how many of the values are below `lowest`, and how many above `highest`. */
export function countOutside(
  counts: Uint32Array,
  signal: Float32Array,
  count: number,
  lowest: number,
  highest: number,
): void {
  counts.fill(0, 0, 2);
  for (let n = 0; n < count; n++) {
    if (signal[n] < f(lowest)) counts[0]++;
    if (signal[n] > f(highest)) counts[1]++;
  }
}

/** `limit` is a whole number from 0 to 65535. */
export function countAbove(levels: Uint16Array, count: number, limit: number): number {
  let found = 0;
  for (let n = 0; n < count; n++) if (levels[n] > limit) found++;
  return found;
}
