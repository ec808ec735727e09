import { floatAt, floats, lookUp, mulAdd, roundingMagic, toInteger } from './lanes';

// @inline
function meanCharge(light: usize, sensitivity: usize, darkRate: usize, seconds: v128): v128 {
  return mulAdd(v128.load(light), v128.load(sensitivity), f32x4.mul(v128.load(darkRate), seconds));
}

// @inline
function withNoise(mean: v128, noise: v128, full: v128, electron: v128, floor: v128): v128 {
  const shot = v128.and(f32x4.mul(mean, electron), f32x4.lt(mean, full));
  return mulAdd(noise, f32x4.sqrt(f32x4.add(shot, floor)), f32x4.pmin(mean, full));
}

export function collect(
  out: usize,
  light: usize,
  sensitivity: usize,
  darkRate: usize,
  noise: usize,
  picks: usize,
  count: i32,
  darkSeconds: f32,
  saturation: f32,
  perElectron: f32,
  readVariance: f32,
): void {
  const seconds = floats(darkSeconds);
  const full = floats(saturation);
  const electron = floats(perElectron);
  const floor = floats(readVariance);
  for (
    const end = out + (count << 2);
    out < end;
    out += 32, light += 32, sensitivity += 32, darkRate += 32, picks += 16
  ) {
    const x = meanCharge(light, sensitivity, darkRate, seconds);
    const y = meanCharge(light + 16, sensitivity + 16, darkRate + 16, seconds);
    v128.store(out, withNoise(x, lookUp(noise, picks), full, electron, floor));
    v128.store(out + 16, withNoise(y, lookUp(noise, picks + 8), full, electron, floor));
  }
}

// @inline
function shifted(charge: usize, offset: usize, loss: v128): v128 {
  const own = v128.load(charge + 4);
  return f32x4.add(mulAdd(f32x4.sub(v128.load(charge), own), loss, own), v128.load(offset));
}

export function shiftOut(out: usize, charge: usize, offset: usize, count: i32, lossPerPixel: f32): void {
  const perPixel = floats(lossPerPixel);
  const four = floats(4);
  const eight = floats(8);
  const magic = roundingMagic();
  let position = f32x4(0, 1, 2, 3);
  for (const end = out + (count << 1); out < end; out += 16, charge += 32, offset += 32) {
    const x = shifted(charge, offset, f32x4.mul(position, perPixel));
    const y = shifted(charge + 16, offset + 16, f32x4.mul(f32x4.add(position, four), perPixel));
    v128.store(out, i16x8.narrow_i32x4_u(toInteger(x, magic), toInteger(y, magic)));
    position = f32x4.add(position, eight);
  }
}

export function vary(light: usize, deviation: usize, count: i32, spread: f32): void {
  const share = floats(spread);
  for (let n = 0; n < count; n += 4) {
    const own = floatAt(light, n);
    v128.store(light + (n << 2), mulAdd(own, f32x4.mul(floatAt(deviation, n), share), own));
  }
}
