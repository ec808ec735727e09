import { levelAt, type PixelWaveform } from '@scantwin/sensor';
import type { ChannelSettings, SamplingSettings } from './settings';

/** All that happens inside a pixel, folded: the sample is `own·s[n−lag] + before·s[n−lag−1] + volts + noise`. */
export interface Fold {
  readonly lag: number;
  readonly own: number;
  readonly before: number;
  readonly volts: number;
  /** How much of the sensor's kTC noise is left, as a multiple of its rms. */
  readonly resetNoise: number;
}

/** How many pixels early or late a sample may fall. */
export const MAX_LAG = 16;

export const perfectFold: Fold = { lag: 0, own: 1, before: 0, volts: 0, resetNoise: 0 };

/** How many pixels back the one lies that a sample holds most of. */
export const strongestLag = ({ lag, own, before }: Fold): number =>
  Math.abs(before) > Math.abs(own) ? lag + 1 : lag;

export function foldSampling(
  sampling: SamplingSettings,
  { clamp, sample }: ChannelSettings,
  waveform: PixelWaveform,
  pixelClockHz: number,
): Fold {
  const isCds = sampling.mode === 'cds';
  if (!sample || (isCds && !clamp)) return { ...perfectFold, own: 0 };

  const weights = new Map<number, number>();
  const add = (pixel: number, weight: number): void =>
    void weights.set(pixel, (weights.get(pixel) ?? 0) + weight);
  const points = (isCds && clamp ? [sample, clamp] : [sample]).map((pulse, index) => {
    const point = levelAt(waveform, pulse.stop);
    const sign = index === 0 ? 1 : -1;
    // A pulse too short to charge the sampling capacitor leaves some of the pixel before on it.
    const stale = Math.exp(-(pulse.stop - pulse.start) / pixelClockHz / sampling.acquisitionSeconds);
    for (const [pixel, weight] of point.weights) {
      add(pixel, sign * weight * (1 - stale));
      add(pixel - 1, sign * weight * stale);
    }
    return point;
  });

  const weightOf = (pixel: number): number => weights.get(pixel) ?? 0;
  const strength = (pixel: number): number => Math.abs(weightOf(pixel)) + Math.abs(weightOf(pixel - 1));
  const newest = [...weights.keys()]
    .sort((a, b) => a - b)
    .reduce((best, pixel) => (strength(pixel) > strength(best) + 1e-6 ? pixel : best), 0);
  const [signal, reference] = points;
  return {
    lag: -newest,
    own: weightOf(newest),
    before: weightOf(newest - 1),
    volts: signal.volts - (isCds ? reference.volts : 0),
    resetNoise: !isCds ? 1 : signal.resetNumber === reference.resetNumber ? 0 : Math.SQRT2,
  };
}
