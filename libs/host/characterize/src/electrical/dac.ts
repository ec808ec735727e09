import { flaw, reading, series } from '../result';
import { differences, fromEndPoints, highest, range } from '../statistics';
import { onTester } from './tester';

/** A quick test that has no DNL to find takes about this many codes. */
const QUICK_CODES = 64;

/** A null method: the source moves against the DAC, and the ADC measures only what is left over. */
export const measureDac = onTester<'dac'>(async (tester, test, isQuick) => {
  const { input } = tester;
  const [first, last] = test.steps;
  const stride = isQuick && !test.limits.dnl ? Math.ceil((last - first) / QUICK_CODES) : 1;
  const steps = [...range(Math.ceil((last - first) / stride)).map((n) => first + n * stride), last];
  const [lsbPerVolt] = await tester.lsbPerVolt([input], 8);
  const levelAt = async (step: number, lines: number): Promise<number> => {
    await tester.set(test.fieldsAt(step));
    await tester.centre(-step * test.stepVolts);
    return (await tester.meanCodes([input], lines))[0] / lsbPerVolt + step * test.stepVolts;
  };
  const zeroVolts = await levelAt(0, 16);
  const volts: number[] = [];
  // An error of a small part of a step takes more lines to resolve than a range does.
  const lines = test.limits.dnl
    ? Math.ceil((isQuick ? 4 : 16) / Math.max(test.stepVolts * lsbPerVolt, 1))
    : 1;
  for (const step of steps) volts.push((await levelAt(step, lines)) - zeroVolts);

  const [low, high] = [volts[0], volts[volts.length - 1]];
  const stepVolts = (high - low) / (last - first);
  const dnl = differences(volts).map((rise, n) => rise / stepVolts / (steps[n + 1] - steps[n]) - 1);
  const inl = fromEndPoints(volts.map((value, n) => value / stepVolts - steps[n]));
  const xLabel = 'steps from zero';
  return {
    readings: {
      lowest: reading('Lowest offset', 'mV', 1e3 * low),
      highest: reading('Highest offset', 'mV', 1e3 * high),
      lowestLsb: reading('Lowest offset', 'LSB', low * lsbPerVolt),
      highestLsb: reading('Highest offset', 'LSB', high * lsbPerVolt),
      step: reading('Step', 'mV', 1e3 * stepVolts),
      stepLsb: reading('Step', 'LSB', stepVolts * lsbPerVolt),
      // A limit on both sides holds both extremes; a typical value alone is the larger one's size.
      dnl: flaw('DNL', 'steps', ...extremes(dnl, test.limits.dnl?.min !== undefined)),
      inl: flaw('INL', 'steps', ...extremes(inl, test.limits.inl?.min !== undefined)),
      badSteps: flaw('Steps that do not rise', 'steps', dnl.filter((error) => !(error > -1)).length),
    },
    curves: [
      test.limits.dnl
        ? {
            title: `Linearity: ${test.name}`,
            xLabel,
            yLabel: 'steps',
            series: [series('DNL', steps.slice(1), dnl), series('INL', steps, inl)],
          }
        : {
            title: `Offset against code: ${test.name}`,
            xLabel,
            yLabel: 'mV at the input',
            series: [
              series(
                '',
                steps,
                volts.map((value) => 1e3 * value),
              ),
            ],
          },
    ],
  };
});

function extremes(errors: readonly number[], isSigned: boolean): number[] {
  const [up, down] = [highest(errors), highest(errors.map((error) => -error))];
  return isSigned ? [up, -down] : [Math.max(up, down)];
}
