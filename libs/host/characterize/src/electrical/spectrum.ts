import FFT from 'fft.js';
import { eachLine } from '../lines';
import { flaw, series } from '../result';
import { highest, range } from '../statistics';
import { onTester } from './tester';

const PIXELS = 16384;
/** A prime, so that every sample has its own phase and no window is needed. */
const CYCLES = 1021;
/** The sine's amplitude as a share of full scale: −0.26 dB. */
const AMPLITUDE = 0.97;
const HARMONICS = range(8, 2);

/** The power at each frequency, from zero to half the sample rate. */
export function powerSpectrum(samples: ArrayLike<number>): number[] {
  const fft = new FFT(samples.length);
  const out = fft.createComplexArray() as number[];
  fft.realTransform(out, Array.from(samples));
  return range(samples.length / 2 + 1).map((bin) => out[2 * bin] ** 2 + out[2 * bin + 1] ** 2);
}

export function dynamicsOf(
  power: readonly number[],
  cycles: number,
): Record<'snr' | 'thd' | 'sfdr' | 'sinad' | 'enob', number> {
  const size = 2 * (power.length - 1);
  const alias = (bin: number): number => Math.min(bin % size, size - (bin % size));
  const below = (other: number): number => 10 * Math.log10(power[cycles] / other);
  const rest = power.filter((_, bin) => bin !== 0 && bin !== cycles);
  const all = rest.reduce((sum, value) => sum + value);
  const distortion = HARMONICS.reduce((sum, order) => sum + power[alias(order * cycles)], 0);
  return {
    snr: below(all - distortion),
    thd: -below(distortion),
    sfdr: below(highest(rest)),
    sinad: below(all),
    enob: (below(all) - 1.76) / 6.02,
  };
}

export const measureSpectrum = onTester<'spectrum'>(async (tester, { name }, isQuick) => {
  await tester.host.input({
    kind: 'sine',
    centreVolts: tester.volts(0.5),
    amplitudeVolts: tester.volts(AMPLITUDE / 2),
    cycles: CYCLES,
  });
  const power = range(PIXELS / 2 + 1).fill(0);
  await eachLine(tester.host, isQuick ? 4 : 16, (codes) =>
    powerSpectrum(codes[tester.input]).forEach((value, bin) => (power[bin] += value)),
  );
  const { snr, thd, sfdr, sinad, enob } = dynamicsOf(power, CYCLES);
  const bins = range(PIXELS / 2, 1);
  return {
    readings: {
      snr: flaw('SNR of a sine', 'dB', snr),
      thd: flaw('THD', 'dB', thd),
      sfdr: flaw('SFDR', 'dB', sfdr),
      sinad: flaw('SINAD', 'dB', sinad),
      enob: flaw('ENOB', 'bits', enob),
    },
    curves: [
      {
        title: `Spectrum: ${name}`,
        xLabel: 'share of the pixel rate',
        yLabel: 'dB from the sine',
        series: [
          series(
            '',
            bins.map((bin) => bin / PIXELS),
            bins.map((bin) => 10 * Math.log10(power[bin] / power[CYCLES])),
          ),
        ],
      },
    ],
  };
}, PIXELS);
