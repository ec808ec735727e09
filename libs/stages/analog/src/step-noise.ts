import type { AdcSettings } from './settings';

/**
 * Widens each pixel's noise by a share of the ADC input's step from the pixel before. `noise` has unit variance, and is
 * later multiplied by `steadyLsbRms`, which pixels use in turn. `signal` starts with the pixel before the first.
 */
export function addStepNoise(
  { bits, stepNoiseShare = 0 }: AdcSettings,
  noise: Float32Array,
  signal: Float32Array,
  steadyLsbRms: Float32Array,
): void {
  if (stepNoiseShare === 0) return;
  const topCode = 2 ** bits - 1;
  const perLsb = steadyLsbRms.map((rms) => (rms > 0 ? stepNoiseShare / rms : 0));
  let before = Math.min(Math.max(signal[0], 0), topCode);
  for (let pixel = 0, turn = 0; pixel < noise.length; pixel++) {
    const level = signal[pixel + 1];
    const now = level < 0 ? 0 : level > topCode ? topCode : level;
    const added = (now - before) * perLsb[turn];
    noise[pixel] *= Math.sqrt(1 + added * added);
    before = now;
    if (++turn === perLsb.length) turn = 0;
  }
}
