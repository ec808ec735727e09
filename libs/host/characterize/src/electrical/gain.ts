import { flaw, reading, series } from '../result';
import { decibels, differences, highest, lowest, mean, range } from '../statistics';
import { steadyNoise } from './noise';
import { onTester } from './tester';

/** Noise is measured once in this many codes. */
const NOISE_STRIDE = 15;

/** The source shrinks as the gain grows, so each code uses the same part of the ADC. */
export const measureGain = onTester<'gain'>(async (tester, test, isQuick) => {
  const codes = range(test.topCode + 1);
  const gains: number[] = [];
  const noise: { gain: number; rmsLsb: number }[] = [];
  for (const code of codes) {
    await tester.set(test.fieldsAt(code));
    const [lsbPerVolt] = await tester.lsbPerVolt([tester.input], isQuick ? 1 : 4, test.law(code));
    gains.push((lsbPerVolt * tester.volts(1, 1)) / tester.codes);
    if (code % NOISE_STRIDE === 0)
      noise.push({ gain: gains[code], ...(await steadyNoise(tester, isQuick ? 4 : 32, test.law(code))) });
  }
  const db = gains.map(decibels);
  const steps = differences(db);
  const errors = gains.map((gain, code) => 100 * (gain / gains[0] / (test.law(code) / test.law(0)) - 1));
  return {
    readings: {
      leastDb: reading('Least gain', 'dB', db[0]),
      mostDb: reading('Most gain', 'dB', db[test.topCode]),
      rangeDb: reading('Gain range', 'dB', db[test.topCode] - db[0]),
      meanStepDb: reading('Mean gain step', 'dB', mean(steps)),
      largestStepDb: reading('Largest gain step', 'dB', highest(steps)),
      lawError: flaw('Error from the gain law', '%', highest(errors.map(Math.abs))),
      badSteps: reading('Steps that do not rise', 'steps', steps.filter((step) => !(step > 0)).length),
    },
    curves: [
      {
        title: 'Gain against code',
        xLabel: 'PGA code',
        yLabel: 'dB',
        series: [
          series('measured', codes, db),
          series(
            'datasheet',
            codes,
            codes.map((code) => decibels(test.law(code))),
            'dashed',
          ),
        ],
      },
      {
        title: 'Error from the gain law',
        xLabel: 'PGA code',
        yLabel: '%',
        series: [series('', codes, errors)],
      },
      {
        title: 'Noise against gain',
        xLabel: 'gain, V/V',
        yLabel: 'LSB rms',
        series: [
          series(
            '',
            noise.map(({ gain }) => gain),
            noise.map(({ rmsLsb }) => rmsLsb),
            'points',
          ),
        ],
      },
    ],
  };
});

export const measureTransfer = onTester<'transfer'>(async (tester, { inputs, then }) => {
  const lines = 8;
  const slopes = await tester.lsbPerVolt(inputs, lines);
  if (then) await tester.set(then.fields);
  const after = then ? await tester.lsbPerVolt(inputs, lines, then.gain) : slopes;
  return {
    readings: {
      gain: reading('Gain', 'V/V', ...slopes.map((slope) => (slope * tester.volts(1, 1)) / tester.codes)),
      lsbPerMillivolt: reading('Conversion ratio', 'LSB/mV', ...slopes.map((slope) => slope / 1e3)),
      fullScaleVolts: reading('Input range', 'V', ...slopes.map((slope) => tester.codes / slope)),
      mismatch: flaw('Gain mismatch', '%', (100 * (highest(slopes) - lowest(slopes))) / mean(slopes)),
      matching: { ...flaw('Channel matching', '%', (100 * lowest(slopes)) / highest(slopes)), perfect: 100 },
      gainRatio: reading('Gain ratio', 'V/V', ...after.map((slope, n) => slope / slopes[n])),
    },
    curves: [],
  };
});
