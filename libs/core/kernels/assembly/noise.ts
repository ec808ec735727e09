import { integers, opaque, STRIP_ROW } from './lanes';

const STRIP = 1024;

/** Leaves a 16-bit hash for each of `count` values in the strip. */
function hashStrip(count: i32, firstKey: i32, keyB: i32): void {
  const salt = integers(keyB);
  const step = integers(4);
  const m1 = integers(0x7feb352d);
  const m2 = integers(0x846ca68b);
  const m3 = integers(0x2c1b3c6d);
  // The first product rises by the same amount each turn, so it needs no multiplication.
  const rise = opaque(i32x4.mul(step, m1));
  let product = i32x4.mul(i32x4.add(i32x4.splat(firstKey), i32x4(0, 1, 2, 3)), m1);
  for (let at: usize = 0; at < <usize>(count << 1); at += 16) {
    let h = i32x4.mul(v128.xor(v128.xor(product, i32x4.shr_u(product, 15)), salt), m2);
    h = i32x4.mul(v128.xor(h, i32x4.shr_u(h, 16)), m3);
    v128.store(at, v128.xor(h, i32x4.shr_u(h, 15)), STRIP_ROW);
    product = i32x4.add(product, rise);
  }
}

// @inline
function entry(table: usize, hash: usize): usize {
  return table + ((<usize>load<u16>(hash)) << 2);
}

// @inline
function lookUp(table: usize, hashes: usize): v128 {
  let x = v128.load32_zero(entry(table, hashes));
  x = v128.load32_lane(entry(table, hashes + 2), x, 1);
  x = v128.load32_lane(entry(table, hashes + 4), x, 2);
  return v128.load32_lane(entry(table, hashes + 6), x, 3);
}

export function gaussian(out: usize, table: usize, count: i32, keyA: i32, keyB: i32): void {
  for (let from = 0; from < count; from += STRIP) {
    const length = min(STRIP, count - from);
    hashStrip(length, keyA + (from >> 1), keyB);
    for (let at = STRIP_ROW; at < STRIP_ROW + (length << 1); at += 32, out += 64) {
      v128.store(out, lookUp(table, at));
      v128.store(out + 16, lookUp(table, at + 8));
      v128.store(out + 32, lookUp(table, at + 16));
      v128.store(out + 48, lookUp(table, at + 24));
    }
  }
}
