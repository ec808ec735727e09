import { eachLine } from '../lines';
import { flaw } from '../result';
import { decibels, every, mean, range, variance } from '../statistics';
import { onTester, type Tester } from './tester';

/** Over many steady levels, since noise of about a code depends on where the level falls. Even and odd pixels are taken apart. */
export async function steadyNoise(
  tester: Tester,
  levels: number,
  gain?: number,
): Promise<{ rmsLsb: number; bimodalLsb: number }> {
  const variances: number[] = [];
  const splits: number[] = [];
  for (const level of range(levels)) {
    // The golden ratio spreads the levels evenly over the places between two codes.
    await tester.level(
      0.3 + (Math.floor((0.4 * tester.codes * level) / levels) + ((level * 0.618034) % 1)) / tester.codes,
      gain,
    );
    await eachLine(tester.host, 1, (codes) => {
      const [even, odd] = [0, 1].map((first) => every(codes[tester.input], 2, first));
      variances.push(variance(even), variance(odd));
      splits.push(Math.abs(mean(even) - mean(odd)));
    });
  }
  return { rmsLsb: Math.sqrt(mean(variances)), bimodalLsb: mean(splits) };
}

export const measureNoise = onTester<'noise'>(async (tester, _test, isQuick) => {
  const { rmsLsb, bimodalLsb } = await steadyNoise(tester, isQuick ? 64 : 256);
  return {
    readings: {
      rms: flaw('Noise', 'LSB rms', rmsLsb),
      snr: flaw('Full scale to noise', 'dB', decibels(tester.codes / rmsLsb)),
      bimodal: flaw('Bimodal offset', 'mV', 1e3 * tester.volts(bimodalLsb / tester.codes, 1)),
    },
    curves: [],
  };
});
