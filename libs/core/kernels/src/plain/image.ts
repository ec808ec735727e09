import { PATTERN_PIXELS } from '../pattern';
import { clip, f, mulAdd, toInteger } from './float32';

/** Linear light from one channel of interleaved 8-bit pixels. */
export function decode8(
  out: Float32Array,
  pixels: Uint8Array,
  table: Float32Array,
  count: number,
  stride: number,
): void {
  for (let n = 0; n < count; n++) out[n] = table[pixels[n * stride]];
}

/** Linear light from one channel of interleaved 16-bit pixels. */
export function decode16(
  out: Float32Array,
  pixels: Uint16Array,
  table: Float32Array,
  count: number,
  stride: number,
): void {
  for (let n = 0; n < count; n++) out[n] = table[pixels[n * stride]];
}

/** One channel of interleaved 8-bit pixels from linear light, through a 65,536-entry table. */
export function encode8(
  out: Uint8Array,
  light: Float32Array,
  table: Uint8Array,
  count: number,
  stride: number,
): void {
  for (let n = 0; n < count; n++) out[n * stride] = table[toInteger(clip(f(light[n] * 65535), 0, 65535))];
}

/** A weighted sum of three rows: a blur across lines, a blur along one, or a mix of colours. */
export function mix(
  out: Float32Array,
  a: Float32Array,
  b: Float32Array,
  c: Float32Array,
  count: number,
  wa: number,
  wb: number,
  wc: number,
): void {
  for (let n = 0; n < count; n++) out[n] = mulAdd(c[n], f(wc), mulAdd(b[n], f(wb), f(a[n] * f(wa))));
}

export function everyOther(out: Float32Array, row: Float32Array, count: number): void {
  for (let n = 0; n < count; n++) out[n] = row[2 * n];
}

/** Shading correction: each pixel's own dark level and gain. */
export function shade(
  out: Float32Array,
  codes: Uint16Array,
  dark: Float32Array,
  gain: Float32Array,
  count: number,
): void {
  for (let n = 0; n < count; n++) out[n] = f(codes[n] - dark[n]) * gain[n];
}

/**
 * Adds to `out` a filter of `row` whose weights repeat along the line, as a colour mosaic does. `weights` holds one
 * pattern for each tap, and tap t of pixel n reads `row[n + t]`.
 */
export function convolve(
  out: Float32Array,
  row: Float32Array,
  weights: Float32Array,
  count: number,
  taps: number,
): void {
  for (let n = 0; n < count; n++) {
    for (let tap = 0; tap < taps; tap++)
      out[n] = mulAdd(row[n + tap], weights[tap * PATTERN_PIXELS + (n % PATTERN_PIXELS)], out[n]);
  }
}
