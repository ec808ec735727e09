import { opaque } from './lanes';

function pair(out: usize, table: usize, hash: u32): void {
  store<u32>(out, load<u32>(table + ((hash & 0xffff) << 2)));
  store<u32>(out, load<u32>(table + ((hash >>> 16) << 2)), 4);
}

export function gaussian(out: usize, table: usize, count: i32, keyA: i32, keyB: i32): void {
  const salt = i32x4.splat(keyB);
  const step = opaque(i32x4.splat(4));
  const m1 = opaque(i32x4.splat(0x7feb352d));
  const m2 = opaque(i32x4.splat(0x846ca68b));
  const m3 = opaque(i32x4.splat(0x2c1b3c6d));
  let counter = i32x4.add(i32x4.splat(keyA), i32x4(0, 1, 2, 3));
  for (const end = out + ((<usize>count) << 2); out < end; out += 32) {
    let h = i32x4.mul(counter, m1);
    h = i32x4.mul(v128.xor(v128.xor(h, i32x4.shr_u(h, 15)), salt), m2);
    h = i32x4.mul(v128.xor(h, i32x4.shr_u(h, 16)), m3);
    h = v128.xor(h, i32x4.shr_u(h, 15));
    pair(out, table, i32x4.extract_lane(h, 0));
    pair(out + 8, table, i32x4.extract_lane(h, 1));
    pair(out + 16, table, i32x4.extract_lane(h, 2));
    pair(out + 24, table, i32x4.extract_lane(h, 3));
    counter = i32x4.add(counter, step);
  }
}
