import { clip, floatAt, floats, loadLevels, mulAdd, PATTERN, roundingMagic, toInteger } from './lanes';

// @inline
function entry8(table: usize, pixel: usize): usize {
  return table + ((<usize>load<u8>(pixel)) << 2);
}

// @inline
function lookUpRgb(table: usize, pixels: usize): v128 {
  let x = v128.load32_zero(entry8(table, pixels));
  x = v128.load32_lane(entry8(table, pixels + 3), x, 1);
  x = v128.load32_lane(entry8(table, pixels + 6), x, 2);
  return v128.load32_lane(entry8(table, pixels + 9), x, 3);
}

export function decode8(out: usize, pixels: usize, table: usize, count: i32, stride: i32): void {
  const end = out + ((<usize>count) << 2);
  if (stride == 3) {
    for (; out + 32 <= end; out += 32, pixels += 24) {
      v128.store(out, lookUpRgb(table, pixels));
      v128.store(out + 16, lookUpRgb(table, pixels + 12));
    }
  }
  for (; out < end; out += 4, pixels += stride) store<u32>(out, load<u32>(entry8(table, pixels)));
}

export function decode16(out: usize, pixels: usize, table: usize, count: i32, stride: i32): void {
  for (const end = out + ((<usize>count) << 2); out < end; out += 4, pixels += stride << 1) {
    store<u32>(out, load<u32>(table + ((<usize>load<u16>(pixels)) << 2)));
  }
}

export function encode8(out: usize, light: usize, table: usize, count: i32, stride: i32): void {
  const top = floats(65535);
  const zero = f32x4.splat(0);
  const magic = roundingMagic();
  for (let n = 0; n < count; n += 4, out += stride << 2) {
    const index = toInteger(clip(f32x4.mul(floatAt(light, n), top), zero, top), magic);
    store<u8>(out, load<u8>(table + i32x4.extract_lane(index, 0)));
    store<u8>(out + stride, load<u8>(table + i32x4.extract_lane(index, 1)));
    store<u8>(out + 2 * stride, load<u8>(table + i32x4.extract_lane(index, 2)));
    store<u8>(out + 3 * stride, load<u8>(table + i32x4.extract_lane(index, 3)));
  }
}

// @inline
function mixed(a: usize, b: usize, c: usize, wa: v128, wb: v128, wc: v128): v128 {
  return mulAdd(v128.load(c), wc, mulAdd(v128.load(b), wb, f32x4.mul(v128.load(a), wa)));
}

export function mix(out: usize, a: usize, b: usize, c: usize, count: i32, wa: f32, wb: f32, wc: f32): void {
  const va = floats(wa);
  const vb = floats(wb);
  const vc = floats(wc);
  for (const end = out + (count << 2); out < end; out += 48, a += 48, b += 48, c += 48) {
    v128.store(out, mixed(a, b, c, va, vb, vc));
    v128.store(out + 16, mixed(a + 16, b + 16, c + 16, va, vb, vc));
    v128.store(out + 32, mixed(a + 32, b + 32, c + 32, va, vb, vc));
  }
}

export function everyOther(out: usize, row: usize, count: i32): void {
  for (const end = out + (count << 2); out < end; out += 16, row += 32) {
    // Shuffles that x64 has as single instructions.
    const x = f32x4.shuffle(v128.load(row), v128.load(row), 0, 2, 1, 3);
    const y = f32x4.shuffle(v128.load(row + 16), v128.load(row + 16), 0, 2, 1, 3);
    v128.store(out, i64x2.shuffle(x, y, 0, 2));
  }
}

export function shade(out: usize, codes: usize, dark: usize, gain: usize, count: i32): void {
  for (let n = 0; n < count; n += 4) {
    const signal = f32x4.sub(loadLevels(codes + (n << 1)), floatAt(dark, n));
    v128.store(out + (n << 2), f32x4.mul(signal, floatAt(gain, n)));
  }
}

// @inline
function addTap(sum: v128, row: usize, weights: usize): v128 {
  return mulAdd(v128.load(row), v128.load(weights), sum);
}

// @inline
function addThreeTaps(out: usize, row: usize, weights: usize): void {
  const sum = addTap(addTap(v128.load(out), row, weights), row + 4, weights + 4 * PATTERN);
  v128.store(out, addTap(sum, row + 8, weights + 8 * PATTERN));
}

/** Three taps at a time: the lens has no more, and a loop over so few costs more than they do. */
export function convolve(out: usize, row: usize, weights: usize, count: i32, taps: i32): void {
  const end = out + (count << 2);
  for (; taps >= 3; taps -= 3, row += 12, weights += 12 * PATTERN) {
    for (let to = out, from = row; to < end; to += 48, from += 48) {
      addThreeTaps(to, from, weights);
      addThreeTaps(to + 16, from + 16, weights + 16);
      addThreeTaps(to + 32, from + 32, weights + 32);
    }
  }
  for (; taps > 0; taps--, row += 4, weights += 4 * PATTERN) {
    for (let n = 0, phase = 0; n < count; n += 4, phase = phase == PATTERN - 4 ? 0 : phase + 4)
      v128.store(out + (n << 2), mulAdd(floatAt(row, n), floatAt(weights, phase), floatAt(out, n)));
  }
}
