import { eachLine } from '../lines';
import { flaw, series } from '../result';
import { fromBestLine, fromEndPoints, highest, lowest, mean, range } from '../statistics';
import { onTester } from './tester';

const PIXELS = 32768;
/** The ramp goes this far beyond each end, for a part whose gain is low. */
const OVERDRIVE = 0.05;
const HITS_PER_CODE = { quick: 200, full: 800 };
const MIN_SAMPLES = 2 ** 21;

/** Under a ramp, each code's share of the samples is its width. The two end codes have no width. */
export function linearityOf(
  histogram: ArrayLike<number>,
  reference: 'end points' | 'best line',
): { dnl: number[]; inl: number[] } {
  const counts = Array.from(histogram).slice(1, -1);
  const perCode = mean(counts);
  const dnl = counts.map((count) => count / perCode - 1);
  // A code that starts early reads high.
  let early = 0;
  const errors = [0, ...dnl.map((error) => (early -= error))];
  return { dnl, inl: reference === 'end points' ? fromEndPoints(errors) : fromBestLine(errors) };
}

export const measureLinearity = onTester<'linearity'>(async (tester, { name, reference }, isQuick) => {
  const histogram = new Uint32Array(tester.codes);
  const samples = Math.max(tester.codes * HITS_PER_CODE[isQuick ? 'quick' : 'full'], MIN_SAMPLES);
  await tester.ramp(-OVERDRIVE, 1 + OVERDRIVE);
  await eachLine(tester.host, Math.ceil((samples * (1 + 2 * OVERDRIVE)) / PIXELS), (codes) => {
    const row = codes[tester.input];
    for (let n = 0; n < row.length; n++) histogram[row[n]]++;
  });
  const { dnl, inl } = linearityOf(histogram, reference);
  const curve = (title: string, errors: number[]) => ({
    title,
    xLabel: 'code',
    xFullScale: tester.codes - 1,
    yLabel: 'LSB',
    series: [series('', range(errors.length, 1), errors)],
  });
  return {
    readings: {
      inlLowest: flaw('INL, lowest', 'LSB', lowest(inl)),
      inlHighest: flaw('INL, highest', 'LSB', highest(inl)),
      dnlLowest: flaw('DNL, lowest', 'LSB', lowest(dnl)),
      dnlHighest: flaw('DNL, highest', 'LSB', highest(dnl)),
      missingCodes: flaw('Missing codes', 'codes', dnl.filter((error) => !(error > -1)).length),
    },
    curves: [curve(`INL from the ${reference}: ${name}`, inl), curve(`DNL: ${name}`, dnl)],
  };
}, PIXELS);
