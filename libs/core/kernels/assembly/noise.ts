import { integers, lookUp, opaque, STRIP_ROW } from './lanes';

const STRIP = 1024;

// @inline
function hashOf(product: v128, salt: v128, m2: v128, m3: v128): v128 {
  let h = i32x4.mul(v128.xor(v128.xor(product, i32x4.shr_u(product, 15)), salt), m2);
  h = i32x4.mul(v128.xor(h, i32x4.shr_u(h, 16)), m3);
  return v128.xor(h, i32x4.shr_u(h, 15));
}

export function pickNoise(picks: usize, count: i32, keyA: i32, keyB: i32): void {
  const salt = integers(keyB);
  const step = integers(4);
  const m1 = integers(0x7feb352d);
  const m2 = integers(0x846ca68b);
  const m3 = integers(0x2c1b3c6d);
  // The first product rises by the same amount each turn, so it needs no multiplication.
  const rise = opaque(i32x4.mul(step, m1));
  let product = i32x4.mul(i32x4.add(i32x4.splat(keyA), i32x4(0, 1, 2, 3)), m1);
  for (const end = picks + (count << 1); picks < end; picks += 32) {
    const next = i32x4.add(product, rise);
    v128.store(picks, hashOf(product, salt, m2, m3));
    v128.store(picks + 16, hashOf(next, salt, m2, m3));
    product = i32x4.add(next, rise);
  }
}

export function gaussian(out: usize, table: usize, count: i32, keyA: i32, keyB: i32): void {
  for (let from = 0; from < count; from += STRIP) {
    const length = min(STRIP, count - from);
    pickNoise(STRIP_ROW, length, keyA + (from >> 1), keyB);
    for (let at = STRIP_ROW; at < STRIP_ROW + (length << 1); at += 32, out += 64) {
      v128.store(out, lookUp(table, at));
      v128.store(out + 16, lookUp(table, at + 8));
      v128.store(out + 32, lookUp(table, at + 16));
      v128.store(out + 48, lookUp(table, at + 24));
    }
  }
}
