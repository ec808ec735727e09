import type { Shading } from '../shading';
import { decibels, type ReferenceQuality } from './quality';

/** A pixel with this many times the usual variance had a speck of dust pass under it. */
const OUTLIER_VARIANCE = 10;

export function referenceQuality(shading: readonly Shading[], adcBits: number): ReferenceQuality {
  const topCode = 2 ** adcBits - 1;
  const sums = { darkNoise: 0, whiteNoise: 0, signal: 0, spread: 0, residual: 0 };
  let [allPixels, usablePixels] = [0, 0];
  for (const { dark, white, darkVariance, whiteVariance, whiteError } of shading) {
    allPixels += dark.length;
    sums.darkNoise += darkVariance.reduce((sum, variance) => sum + variance, 0);
    const maxVariance = Math.max(OUTLIER_VARIANCE * whiteVariance.toSorted()[white.length >> 1], 1);
    // A clipped pixel has no noise, and would make the figures look too good.
    const usable = [...white.keys()].filter(
      (n) => white[n] < topCode && white[n] - dark[n] >= 1 && whiteVariance[n] <= maxVariance,
    );
    const meanSignal = usable.reduce((sum, n) => sum + white[n] - dark[n], 0) / usable.length;
    usablePixels += usable.length;
    for (const n of usable) {
      const signal = white[n] - dark[n];
      sums.signal += signal;
      sums.whiteNoise += whiteVariance[n];
      sums.spread += (signal / meanSignal - 1) ** 2;
      sums.residual += (whiteError[n] / signal) ** 2;
    }
  }
  const mean = (sum: number): number => sum / Math.max(usablePixels, 1);
  return {
    snrDb: decibels(mean(sums.signal) ** 2, mean(sums.whiteNoise)),
    darkNoiseLsbRms: Math.sqrt(sums.darkNoise / allPixels),
    nonUniformityRms: Math.sqrt(mean(sums.spread)),
    residualNonUniformityRms: Math.sqrt(mean(sums.residual)),
  };
}
