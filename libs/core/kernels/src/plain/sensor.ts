import { clip, f, mulAdd, sqrt, toInteger } from './float32';

/**
 * The charge in each photosite: light and dark current up to saturation, with shot and read noise. Pixel n's unit noise
 * is `noise[picks[n]]`.
 */
export function collect(
  out: Float32Array,
  light: Float32Array,
  sensitivity: Float32Array,
  darkRate: Float32Array,
  noise: Float32Array,
  picks: Uint16Array,
  count: number,
  darkSeconds: number,
  saturation: number,
  perElectron: number,
  readVariance: number,
): void {
  const full = f(saturation);
  for (let n = 0; n < count; n++) {
    const mean = mulAdd(light[n], sensitivity[n], f(darkRate[n] * f(darkSeconds)));
    // A full well holds the same charge every time, so it has no shot noise.
    const shotVariance = mean < full ? f(mean * f(perElectron)) : 0;
    out[n] = mulAdd(noise[picks[n]], f(sqrt(f(shotVariance + f(readVariance)))), mean < full ? mean : full);
  }
}

/**
 * Reads charges out as 16-bit levels. Pixel n leaves n × `lossPerPixel` of its charge to the pixel after it.
 * `charge` starts with the pixel before the first.
 */
export function shiftOut(
  out: Uint16Array,
  charge: Float32Array,
  offset: Float32Array,
  count: number,
  lossPerPixel: number,
): void {
  for (let n = 0; n < count; n++) {
    const kept = mulAdd(f(charge[n] - charge[n + 1]), f(n * f(lossPerPixel)), charge[n + 1]);
    out[n] = clip(toInteger(f(kept + offset[n])), 0, 65535);
  }
}

/** Gives each photosite its own response: 1 + `spread` × its deviation. */
export function vary(light: Float32Array, deviation: Float32Array, count: number, spread: number): void {
  for (let n = 0; n < count; n++) light[n] = mulAdd(light[n], f(deviation[n] * f(spread)), light[n]);
}
