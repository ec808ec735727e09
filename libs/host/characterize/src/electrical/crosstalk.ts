import { flaw } from '../result';
import { decibels } from '../statistics';
import { onTester } from './tester';

/** All inputs share one source, so the aggressor is moved by its own gain and offset. */
export const measureCrosstalk = onTester<'crosstalk'>(async (tester, { aggressor, low, high }, isQuick) => {
  await tester.centre();
  const levelsWith = async (fields: Record<string, unknown>): Promise<number[]> => {
    await tester.set(fields);
    return tester.meanCodes([tester.input, aggressor], isQuick ? 128 : 256);
  };
  const [before, after] = [await levelsWith(low), await levelsWith(high)];
  const share = (after[0] - before[0]) / (after[1] - before[1]);
  return {
    readings: {
      lsb: flaw('Crosstalk of full scale', 'LSB', share * tester.codes),
      percent: flaw('Crosstalk', '%', 100 * share),
      db: flaw('Crosstalk', 'dB', decibels(Math.abs(share))),
    },
    curves: [],
  };
});
