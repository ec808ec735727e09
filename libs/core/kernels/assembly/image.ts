import { clip, floatAt, loadLevels, mulAdd, opaque, roundingMagic, toInteger } from './lanes';

const PATTERN = 12;

function lookUp8(table: usize, pixel: usize): u32 {
  return load<u32>(table + ((<usize>load<u8>(pixel)) << 2));
}

export function decode8(out: usize, pixels: usize, table: usize, count: i32, stride: i32): void {
  const end = out + ((<usize>count) << 2);
  for (; out + 16 <= end; out += 16, pixels += stride << 2) {
    store<u32>(out, lookUp8(table, pixels));
    store<u32>(out, lookUp8(table, pixels + stride), 4);
    store<u32>(out, lookUp8(table, pixels + 2 * stride), 8);
    store<u32>(out, lookUp8(table, pixels + 3 * stride), 12);
  }
  for (; out < end; out += 4, pixels += stride) store<u32>(out, lookUp8(table, pixels));
}

export function decode16(out: usize, pixels: usize, table: usize, count: i32, stride: i32): void {
  for (const end = out + ((<usize>count) << 2); out < end; out += 4, pixels += stride << 1) {
    store<u32>(out, load<u32>(table + ((<usize>load<u16>(pixels)) << 2)));
  }
}

export function encode8(out: usize, light: usize, table: usize, count: i32, stride: i32): void {
  const top = opaque(f32x4.splat(65535));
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

export function mix(out: usize, a: usize, b: usize, c: usize, count: i32, wa: f32, wb: f32, wc: f32): void {
  const va = f32x4.splat(wa);
  const vb = f32x4.splat(wb);
  const vc = f32x4.splat(wc);
  for (let n = 0; n < count; n += 4) {
    const sum = mulAdd(floatAt(c, n), vc, mulAdd(floatAt(b, n), vb, f32x4.mul(floatAt(a, n), va)));
    v128.store(out + (n << 2), sum);
  }
}

export function everyOther(out: usize, row: usize, count: i32): void {
  for (let n = 0; n < count; n += 4) {
    v128.store(out + (n << 2), f32x4.shuffle(floatAt(row, 2 * n), floatAt(row, 2 * n + 4), 0, 2, 4, 6));
  }
}

export function shade(out: usize, codes: usize, dark: usize, gain: usize, count: i32): void {
  for (let n = 0; n < count; n += 4) {
    const signal = f32x4.sub(loadLevels(codes + (n << 1)), floatAt(dark, n));
    v128.store(out + (n << 2), f32x4.mul(signal, floatAt(gain, n)));
  }
}

/** Three taps at a time: the lens has no more, and a loop over so few costs more than they do. */
export function convolve(out: usize, row: usize, weights: usize, count: i32, taps: i32): void {
  for (; taps >= 3; taps -= 3, row += 12, weights += 12 * PATTERN) {
    for (let n = 0, phase = 0; n < count; n += 4, phase = phase == PATTERN - 4 ? 0 : phase + 4) {
      let sum = mulAdd(floatAt(row, n), floatAt(weights, phase), floatAt(out, n));
      sum = mulAdd(floatAt(row, n + 1), floatAt(weights, PATTERN + phase), sum);
      v128.store(out + (n << 2), mulAdd(floatAt(row, n + 2), floatAt(weights, 2 * PATTERN + phase), sum));
    }
  }
  for (; taps > 0; taps--, row += 4, weights += 4 * PATTERN) {
    for (let n = 0, phase = 0; n < count; n += 4, phase = phase == PATTERN - 4 ? 0 : phase + 4)
      v128.store(out + (n << 2), mulAdd(floatAt(row, n), floatAt(weights, phase), floatAt(out, n)));
  }
}
