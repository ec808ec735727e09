import { eachLine } from '../lines';
import { flaw, reading, series } from '../result';
import { mean, range } from '../statistics';
import { onTester } from './tester';

const PIXELS = 200;
const WINDOWS = { black: [8, 56], white: [80, 176] } as const;
const PLOTTED_LINES = 80;

export const measureLoop = onTester<'loop'>(async ({ host, input }, test) => {
  await host.input({ kind: 'levels', blackVolts: test.volts[0], whiteVolts: test.volts[1] });
  await host.set(test.start);
  const errors: number[] = [];
  await eachLine(host, test.lines, (codes) =>
    errors.push(mean(codes[input].subarray(...WINDOWS[test.level])) - test.targetLsb),
  );
  const unsettled = errors.findLastIndex((error) => Math.abs(error) > test.bandLsb) + 1;
  const lines = range(Math.min(PLOTTED_LINES, errors.length));
  return {
    readings: {
      error: reading('Final error', 'LSB', mean(errors.slice(errors.length / 2))),
      lines: flaw(`Time to within ${test.bandLsb} LSB`, 'lines', unsettled < errors.length ? unsettled : NaN),
    },
    curves: [
      {
        title: `Convergence: ${test.name}`,
        xLabel: 'line',
        yLabel: 'code',
        series: [
          series(
            test.level,
            lines,
            lines.map((line) => errors[line] + test.targetLsb),
          ),
          series(
            'target',
            lines,
            lines.map(() => test.targetLsb),
            'dashed',
          ),
        ],
      },
    ],
  };
}, PIXELS);
