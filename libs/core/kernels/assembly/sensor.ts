import { floatAt, mulAdd, storeLevels, opaque, roundingMagic, toInteger } from './lanes';

export function collect(
  out: usize,
  light: usize,
  sensitivity: usize,
  darkRate: usize,
  noise: usize,
  count: i32,
  darkSeconds: f32,
  saturation: f32,
  perElectron: f32,
  readVariance: f32,
): void {
  const seconds = f32x4.splat(darkSeconds);
  const full = f32x4.splat(saturation);
  const electron = f32x4.splat(perElectron);
  const floor = f32x4.splat(readVariance);
  for (let n = 0; n < count; n += 4) {
    const mean = mulAdd(floatAt(light, n), floatAt(sensitivity, n), f32x4.mul(floatAt(darkRate, n), seconds));
    const shot = v128.and(f32x4.mul(mean, electron), f32x4.lt(mean, full));
    const sigma = f32x4.sqrt(f32x4.add(shot, floor));
    v128.store(out + (n << 2), mulAdd(floatAt(noise, n), sigma, f32x4.pmin(mean, full)));
  }
}

export function shiftOut(out: usize, charge: usize, offset: usize, count: i32, lossPerPixel: f32): void {
  const perPixel = f32x4.splat(lossPerPixel);
  const four = opaque(f32x4.splat(4));
  const magic = roundingMagic();
  let position = f32x4(0, 1, 2, 3);
  for (let n = 0; n < count; n += 4) {
    const own = floatAt(charge, n + 1);
    const kept = mulAdd(f32x4.sub(floatAt(charge, n), own), f32x4.mul(position, perPixel), own);
    storeLevels(out + (n << 1), toInteger(f32x4.add(kept, floatAt(offset, n)), magic));
    position = f32x4.add(position, four);
  }
}

export function vary(light: usize, deviation: usize, count: i32, spread: f32): void {
  const share = f32x4.splat(spread);
  for (let n = 0; n < count; n += 4) {
    const own = floatAt(light, n);
    v128.store(light + (n << 2), mulAdd(own, f32x4.mul(floatAt(deviation, n), share), own));
  }
}
