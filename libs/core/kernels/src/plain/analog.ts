import { PATTERN_PIXELS } from '../pattern';
import { clip, f, floor, imul, mulAdd, sqrt, toInteger } from './float32';

/**
 * Samples and amplifies: (own·s[n] + before·s[n−1] + slope·n) × gain + offset, with s clipped to the input's range.
 * `levels` starts with the pixel before the first. `pattern` holds the gains, then the offsets.
 */
export function sample(
  out: Float32Array,
  levels: Uint16Array,
  pattern: Float32Array,
  count: number,
  own: number,
  before: number,
  slope: number,
  lowest: number,
  highest: number,
): void {
  for (let n = 0, phase = 0; n < count; n++, phase = phase === PATTERN_PIXELS - 1 ? 0 : phase + 1) {
    const now = clip(levels[n + 1], f(lowest), f(highest));
    const last = clip(levels[n], f(lowest), f(highest));
    const held = mulAdd(n, f(slope), mulAdd(last, f(before), f(now * f(own))));
    out[n] = mulAdd(held, pattern[phase], pattern[PATTERN_PIXELS + phase]);
  }
}

/**
 * Widens unit noise by a share of the signal's step from the pixel before, in 64-bit arithmetic. `signal` starts with
 * the pixel before the first, and `pattern` holds the shares. Nothing past `count` changes.
 */
export function widenNoise(
  noise: Float32Array,
  signal: Float32Array,
  pattern: Float32Array,
  count: number,
  topCode: number,
): void {
  for (let n = 0; n < count; n++) {
    const added =
      (clip(signal[n + 1], 0, topCode) - clip(signal[n], 0, topCode)) * pattern[n % PATTERN_PIXELS];
    noise[n] *= sqrt(1 + added * added);
  }
}

/**
 * The ADC: crosstalk, noise, clipping, INL of (1 − u²)(bow + twist·u) for u from −1 to 1, code thresholds that are
 * each off by up to `jitter` LSB (DNL), and a digital offset. `pattern` holds the noise levels, then the offsets.
 * Pixel n's unit noise is `noise[picks[n]]`.
 */
export function digitise(
  out: Uint16Array,
  signal: Float32Array,
  neighbour: Float32Array,
  noise: Float32Array,
  picks: Uint16Array,
  pattern: Float32Array,
  count: number,
  topCode: number,
  crosstalk: number,
  bow: number,
  twist: number,
  jitter: number,
  key: number,
): void {
  const toUnit = f(2 / topCode);
  const spread = f(f(jitter) / 32768);
  for (let n = 0, phase = 0; n < count; n++, phase = phase === PATTERN_PIXELS - 1 ? 0 : phase + 1) {
    let x = mulAdd(clip(neighbour[n], 0, topCode), f(crosstalk), signal[n]);
    x = clip(mulAdd(noise[picks[n]], pattern[phase], x), 0, topCode);
    const u = f(f(x * toUnit) - 1);
    x = mulAdd(f(1 - f(u * u)), mulAdd(u, f(twist), f(bow)), x);
    const below = floor(x);
    const h = imul(below ^ key, 0x9e3779b1);
    const threshold = mulAdd(imul(h ^ (h >>> 15), 0x7feb352d) >> 16, spread, 0.5);
    const code = below + (f(x - below) >= threshold ? 1 : 0);
    out[n] = clip(code + toInteger(pattern[PATTERN_PIXELS + phase]), 0, topCode);
  }
}
