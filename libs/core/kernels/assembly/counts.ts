import { floats, integers, opaque } from './lanes';

function sumOfLanes(lanes: v128): i32 {
  return (
    i32x4.extract_lane(lanes, 0) +
    i32x4.extract_lane(lanes, 1) +
    i32x4.extract_lane(lanes, 2) +
    i32x4.extract_lane(lanes, 3)
  );
}

/** So many levels, less 32768 each, add up within 32 bits. */
const SUM_LEVELS = 1 << 15;

export function sum(levels: usize, count: i32): f64 {
  const sign = integers(0x80008000);
  const ones = integers(0x00010001);
  let total: i64 = 0;
  while (count >= 16) {
    const length = min(count & ~15, SUM_LEVELS);
    let part = i32x4.splat(0);
    for (const end = levels + (length << 1); levels < end; levels += 32) {
      const first = i32x4.dot_i16x8_s(v128.xor(v128.load(levels), sign), ones);
      const second = i32x4.dot_i16x8_s(v128.xor(v128.load(levels + 16), sign), ones);
      part = i32x4.add(part, i32x4.add(first, second));
    }
    total += <i64>sumOfLanes(part) + 32768 * <i64>length;
    count -= length;
  }
  for (; count > 0; count--, levels += 2) total += load<u16>(levels);
  return <f64>total;
}

export function countOutside(counts: usize, signal: usize, count: i32, lowest: f32, highest: f32): void {
  const low = floats(lowest);
  const high = floats(highest);
  let below = i32x4.splat(0);
  let above = i32x4.splat(0);
  for (; count >= 8; count -= 8, signal += 32) {
    const x = v128.load(signal);
    const y = v128.load(signal + 16);
    below = i32x4.sub(below, i32x4.add(f32x4.lt(x, low), f32x4.lt(y, low)));
    above = i32x4.sub(above, i32x4.add(f32x4.gt(x, high), f32x4.gt(y, high)));
  }
  let under = sumOfLanes(below);
  let over = sumOfLanes(above);
  for (; count > 0; count--, signal += 4) {
    under += i32(load<f32>(signal) < lowest);
    over += i32(load<f32>(signal) > highest);
  }
  store<u32>(counts, under);
  store<u32>(counts + 4, over);
}

export function countAbove(levels: usize, count: i32, limit: i32): i32 {
  const bound = opaque(i16x8.splat(<i16>limit));
  const ones = integers(0x00010001);
  let found = i32x4.splat(0);
  for (; count >= 16; count -= 16, levels += 32) {
    const first = i16x8.min_u(i16x8.sub_sat_u(v128.load(levels), bound), ones);
    const second = i16x8.min_u(i16x8.sub_sat_u(v128.load(levels + 16), bound), ones);
    found = i32x4.add(found, i32x4.dot_i16x8_s(i16x8.add(first, second), ones));
  }
  let result = sumOfLanes(found);
  for (; count > 0; count--, levels += 2) result += i32(<i32>load<u16>(levels) > limit);
  return result;
}
