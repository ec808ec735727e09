import {
  clip,
  floatAt,
  loadLevels,
  mulAdd,
  storeLevels,
  opaque,
  roundingMagic,
  STRIP_ROW,
  toInteger,
} from './lanes';

const PATTERN = 12;
const STRIP = 80 * PATTERN;

export function sample(
  out: usize,
  levels: usize,
  pattern: usize,
  count: i32,
  own: f32,
  before: f32,
  slope: f32,
  lowest: f32,
  highest: f32,
): void {
  const a = f32x4.splat(own);
  const b = f32x4.splat(before);
  const droop = f32x4.splat(slope);
  const low = f32x4.splat(lowest);
  const high = f32x4.splat(highest);
  const four = opaque(f32x4.splat(4));
  let position = f32x4(0, 1, 2, 3);
  for (let n = 0, phase = 0; n < count; n += 4, phase = phase == PATTERN - 4 ? 0 : phase + 4) {
    const now = clip(loadLevels(levels + (n << 1) + 2), low, high);
    const last = clip(loadLevels(levels + (n << 1)), low, high);
    const held = mulAdd(position, droop, mulAdd(last, b, f32x4.mul(now, a)));
    v128.store(out + (n << 2), mulAdd(held, floatAt(pattern, phase), floatAt(pattern, PATTERN + phase)));
    position = f32x4.add(position, four);
  }
}

/** The ADC's input in LSB, with crosstalk, noise and INL, for up to `STRIP` pixels. */
function bend(
  signal: usize,
  neighbour: usize,
  noise: usize,
  pattern: usize,
  count: i32,
  topCode: f32,
  crosstalk: f32,
  bow: f32,
  twist: f32,
): void {
  const zero = f32x4.splat(0);
  const one = opaque(f32x4.splat(1));
  const top = f32x4.splat(topCode);
  const toUnit = f32x4.splat(2 / topCode);
  const leak = f32x4.splat(crosstalk);
  const even = f32x4.splat(bow);
  const odd = f32x4.splat(twist);
  for (let n = 0, phase = 0; n < count; n += 4, phase = phase == PATTERN - 4 ? 0 : phase + 4) {
    let x = mulAdd(clip(floatAt(neighbour, n), zero, top), leak, floatAt(signal, n));
    x = clip(mulAdd(floatAt(noise, n), floatAt(pattern, phase), x), zero, top);
    const u = f32x4.sub(f32x4.mul(x, toUnit), one);
    v128.store(STRIP_ROW + (n << 2), mulAdd(f32x4.sub(one, f32x4.mul(u, u)), mulAdd(u, odd, even), x));
  }
}

/** What `bend` left, to codes. */
function quantise(out: usize, pattern: usize, count: i32, topCode: f32, jitter: f32, key: i32): void {
  const spread = f32x4.splat(jitter / 32768);
  const salt = i32x4.splat(key);
  const m1 = opaque(i32x4.splat(0x9e3779b1));
  const m2 = opaque(i32x4.splat(0x7feb352d));
  const half = opaque(f32x4.splat(0.5));
  const magic = roundingMagic();
  const topInteger = i32x4.splat(<i32>topCode);
  for (let n = 0, phase = 0; n < count; n += 4, phase = phase == PATTERN - 4 ? 0 : phase + 4) {
    const x = floatAt(STRIP_ROW, n);
    const floor = f32x4.floor(x);
    const below = toInteger(floor, magic);
    let h = i32x4.mul(v128.xor(below, salt), m1);
    h = i32x4.mul(v128.xor(h, i32x4.shr_u(h, 15)), m2);
    const threshold = mulAdd(f32x4.convert_i32x4_s(i32x4.shr_s(h, 16)), spread, half);
    let code = i32x4.sub(below, f32x4.ge(f32x4.sub(x, floor), threshold));
    code = i32x4.add(code, toInteger(floatAt(pattern, PATTERN + phase), magic));
    storeLevels(out + (n << 1), i32x4.min_s(code, topInteger));
  }
}

/** Two short loops over a strip that stays in the cache: as one, it has more constants than there are registers. */
export function digitise(
  out: usize,
  signal: usize,
  neighbour: usize,
  noise: usize,
  pattern: usize,
  count: i32,
  topCode: f32,
  crosstalk: f32,
  bow: f32,
  twist: f32,
  jitter: f32,
  key: i32,
): void {
  for (let from = 0; from < count; from += STRIP) {
    const length = min(STRIP, count - from);
    const at = (<usize>from) << 2;
    bend(signal + at, neighbour + at, noise + at, pattern, length, topCode, crosstalk, bow, twist);
    quantise(out + (from << 1), pattern, length, topCode, jitter, key);
  }
}

export function sum(levels: usize, count: i32): f64 {
  let total = i64x2.splat(0);
  let n = 0;
  for (; n + 8 <= count; n += 8) {
    const pairs = i32x4.extadd_pairwise_i16x8_u(v128.load(levels + (n << 1)));
    total = i64x2.add(total, i64x2.add(i64x2.extend_low_i32x4_u(pairs), i64x2.extend_high_i32x4_u(pairs)));
  }
  let result = i64x2.extract_lane(total, 0) + i64x2.extract_lane(total, 1);
  for (; n < count; n++) result += load<u16>(levels + (n << 1));
  return <f64>result;
}

function sumOfLanes(lanes: v128): i32 {
  return (
    i32x4.extract_lane(lanes, 0) +
    i32x4.extract_lane(lanes, 1) +
    i32x4.extract_lane(lanes, 2) +
    i32x4.extract_lane(lanes, 3)
  );
}

export function countOutside(counts: usize, signal: usize, count: i32, lowest: f32, highest: f32): void {
  const low = f32x4.splat(lowest);
  const high = f32x4.splat(highest);
  let below = i32x4.splat(0);
  let above = i32x4.splat(0);
  let n = 0;
  for (; n + 4 <= count; n += 4) {
    const x = floatAt(signal, n);
    below = i32x4.sub(below, f32x4.lt(x, low));
    above = i32x4.sub(above, f32x4.gt(x, high));
  }
  let under = sumOfLanes(below);
  let over = sumOfLanes(above);
  for (; n < count; n++) {
    const x = load<f32>(signal + (n << 2));
    under += i32(x < lowest);
    over += i32(x > highest);
  }
  store<u32>(counts, under);
  store<u32>(counts + 4, over);
}

export function countAbove(levels: usize, count: i32, limit: i32): i32 {
  const bound = i16x8.splat(<i16>limit);
  let found = i32x4.splat(0);
  let n = 0;
  for (; n + 8 <= count; n += 8)
    found = i32x4.sub(found, i32x4.extadd_pairwise_i16x8_s(i16x8.gt_u(v128.load(levels + (n << 1)), bound)));
  let result = sumOfLanes(found);
  for (; n < count; n++) result += i32(<i32>load<u16>(levels + (n << 1)) > limit);
  return result;
}
