import {
  clip,
  floats,
  integers,
  loadLevels,
  lookUp,
  mulAdd,
  opaque,
  PATTERN,
  roundingMagic,
  STRIP_ROW,
  toInteger,
} from './lanes';

const STRIP = 80 * PATTERN;
/** From a value in the first half of a pattern to its fellow in the second. */
const SECOND_HALF: usize = 4 * PATTERN;

// @inline
function weighted(levels: usize, own: v128, before: v128, clips: bool, low: v128, high: v128): v128 {
  const now = loadLevels(levels + 2);
  const last = loadLevels(levels);
  if (clips) return mulAdd(clip(last, low, high), before, f32x4.mul(clip(now, low, high), own));
  return mulAdd(last, before, f32x4.mul(now, own));
}

// @inline
function amplified(held: v128, pattern: usize): v128 {
  return mulAdd(held, v128.load(pattern), v128.load(pattern + SECOND_HALF));
}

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
  const a = floats(own);
  const b = floats(before);
  const droop = floats(slope);
  const low = floats(lowest);
  const high = floats(highest);
  const four = floats(4);
  const twelve = floats(12);
  const clips = lowest > 0 || highest < 65535;
  const end = out + (count << 2);
  if (slope == 0 && !clips) {
    for (; out < end; out += 48, levels += 24) {
      v128.store(out, amplified(weighted(levels, a, b, false, low, high), pattern));
      v128.store(out + 16, amplified(weighted(levels + 8, a, b, false, low, high), pattern + 16));
      v128.store(out + 32, amplified(weighted(levels + 16, a, b, false, low, high), pattern + 32));
    }
  }
  let position = f32x4(0, 1, 2, 3);
  for (; out < end; out += 48, levels += 24) {
    const second = f32x4.add(position, four);
    const x = mulAdd(position, droop, weighted(levels, a, b, clips, low, high));
    const y = mulAdd(second, droop, weighted(levels + 8, a, b, clips, low, high));
    const z = mulAdd(f32x4.add(second, four), droop, weighted(levels + 16, a, b, clips, low, high));
    v128.store(out, amplified(x, pattern));
    v128.store(out + 16, amplified(y, pattern + 16));
    v128.store(out + 32, amplified(z, pattern + 32));
    position = f32x4.add(position, twelve);
  }
}

// @inline
function widened(noise: v128, now: v128, before: v128, perLsb: v128, one: v128): v128 {
  const step = f64x2.sub(f64x2.promote_low_f32x4(now), f64x2.promote_low_f32x4(before));
  const added = f64x2.mul(step, f64x2.promote_low_f32x4(perLsb));
  const factor = f64x2.sqrt(f64x2.add(one, f64x2.mul(added, added)));
  return f32x4.demote_f64x2_zero(f64x2.mul(f64x2.promote_low_f32x4(noise), factor));
}

export function widenNoise(noise: usize, signal: usize, pattern: usize, count: i32, topCode: f32): void {
  const zero = floats(0);
  const top = floats(topCode);
  const one = opaque(f64x2.splat(1));
  for (let n = 0, phase = 0; n < count; n += 2, phase = phase == PATTERN - 2 ? 0 : phase + 2) {
    const at = (<usize>n) << 2;
    const before = clip(v128.load64_zero(signal + at), zero, top);
    const now = clip(v128.load64_zero(signal + at + 4), zero, top);
    const wide = widened(
      v128.load64_zero(noise + at),
      now,
      before,
      v128.load64_zero(pattern + (phase << 2)),
      one,
    );
    if (n + 1 < count) v128.store64_lane(noise + at, wide, 0);
    else v128.store32_lane(noise + at, wide, 0);
  }
}

// @inline
function disturbed(
  signal: usize,
  neighbour: usize,
  noise: v128,
  rms: v128,
  leak: v128,
  zero: v128,
  top: v128,
): v128 {
  const x = mulAdd(clip(v128.load(neighbour), zero, top), leak, v128.load(signal));
  return clip(mulAdd(noise, rms, x), zero, top);
}

// @inline
function bent(x: v128, toUnit: v128, one: v128, bow: v128, twist: v128): v128 {
  const u = f32x4.sub(f32x4.mul(x, toUnit), one);
  return mulAdd(f32x4.sub(one, f32x4.mul(u, u)), mulAdd(u, twist, bow), x);
}

/** The ADC's input in LSB, with crosstalk, noise and INL, for up to `STRIP` pixels. */
function bend(
  signal: usize,
  neighbour: usize,
  noise: usize,
  picks: usize,
  pattern: usize,
  count: i32,
  topCode: f32,
  crosstalk: f32,
  bow: f32,
  twist: f32,
): void {
  const zero = floats(0);
  const one = floats(1);
  const top = floats(topCode);
  const toUnit = floats(2 / topCode);
  const leak = floats(crosstalk);
  const even = floats(bow);
  const odd = floats(twist);
  for (
    let out = STRIP_ROW;
    out < STRIP_ROW + (count << 2);
    out += 48, signal += 48, neighbour += 48, picks += 24
  ) {
    const x = disturbed(signal, neighbour, lookUp(noise, picks), v128.load(pattern), leak, zero, top);
    const y = disturbed(
      signal + 16,
      neighbour + 16,
      lookUp(noise, picks + 8),
      v128.load(pattern + 16),
      leak,
      zero,
      top,
    );
    const z = disturbed(
      signal + 32,
      neighbour + 32,
      lookUp(noise, picks + 16),
      v128.load(pattern + 32),
      leak,
      zero,
      top,
    );
    v128.store(out, bent(x, toUnit, one, even, odd));
    v128.store(out + 16, bent(y, toUnit, one, even, odd));
    v128.store(out + 32, bent(z, toUnit, one, even, odd));
  }
}

// @inline
function codeOf(x: v128, salt: v128, m1: v128, m2: v128, spread: v128, half: v128, magic: v128): v128 {
  const floor = f32x4.floor(x);
  const below = toInteger(floor, magic);
  let h = i32x4.mul(v128.xor(below, salt), m1);
  h = i32x4.mul(v128.xor(h, i32x4.shr_u(h, 15)), m2);
  const threshold = mulAdd(f32x4.convert_i32x4_s(i32x4.shr_s(h, 16)), spread, half);
  return i32x4.sub(below, f32x4.ge(f32x4.sub(x, floor), threshold));
}

/** What `bend` left, to codes. */
function quantise(out: usize, pattern: usize, count: i32, topCode: f32, jitter: f32, key: i32): void {
  const spread = floats(jitter / 32768);
  const salt = integers(key);
  const m1 = integers(0x9e3779b1);
  const m2 = integers(0x7feb352d);
  const half = floats(0.5);
  const magic = roundingMagic();
  const top = opaque(i16x8.splat(<i16>(<i32>topCode)));
  const offsetX = opaque(toInteger(v128.load(pattern + SECOND_HALF), magic));
  const offsetY = opaque(toInteger(v128.load(pattern + SECOND_HALF + 16), magic));
  const offsetZ = opaque(toInteger(v128.load(pattern + SECOND_HALF + 32), magic));
  for (let at = STRIP_ROW; at < STRIP_ROW + (count << 2); at += 48, out += 24) {
    const x = i32x4.add(codeOf(v128.load(at), salt, m1, m2, spread, half, magic), offsetX);
    const y = i32x4.add(codeOf(v128.load(at + 16), salt, m1, m2, spread, half, magic), offsetY);
    const z = i32x4.add(codeOf(v128.load(at + 32), salt, m1, m2, spread, half, magic), offsetZ);
    v128.store(out, i16x8.min_u(i16x8.narrow_i32x4_u(x, y), top));
    v128.store64_lane(out + 16, i16x8.min_u(i16x8.narrow_i32x4_u(z, z), top), 0);
  }
}

/** Two short loops over a strip that stays in the cache: as one, it has more constants than there are registers. */
export function digitise(
  out: usize,
  signal: usize,
  neighbour: usize,
  noise: usize,
  picks: usize,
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
    bend(
      signal + at,
      neighbour + at,
      noise,
      picks + (from << 1),
      pattern,
      length,
      topCode,
      crosstalk,
      bow,
      twist,
    );
    quantise(out + (from << 1), pattern, length, topCode, jitter, key);
  }
}
