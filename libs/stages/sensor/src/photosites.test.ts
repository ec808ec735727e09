import { describe, expect, it } from '@jest/globals';
import { activeVolts, longBench, millivolts, readVolts } from './test-fixture';

const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;
const deviation = (values) => Math.sqrt(mean(values.map((value) => value ** 2)) - mean(values) ** 2);
/** 8,000 samples give a deviation to 1 / √16000 = 0.8 %. This allows 5 %. */
const expectDeviation = (values, expected) => expect(deviation(values) / expected).toBeCloseTo(1, 1);
const dark = { scene: { kind: 'dark' } };
const nextLine = { start: { line: 1, scanLine: 1, pageLine: 1 } };

describe('fixed patterns', () => {
  it('vary the response, the same in each line and not in each sensor', () => {
    const bench = longBench({ prnuRms: 0.03 });
    const volts = activeVolts(bench);
    expect(mean(volts)).toBeCloseTo(1, 2);
    expectDeviation(volts, 0.03);
    expect(activeVolts({ ...bench, ...nextLine })).toEqual(volts);
    expect(activeVolts({ ...bench, seed: 2 })).not.toEqual(volts);
  });

  it("vary each row of an area sensor's photosites on its own", () => {
    const bench = longBench({ mosaic: { filters: { R: [1, 0, 0] }, lines: ['R'], prnuRms: 0.02 } });
    const [first, second] = [activeVolts(bench), activeVolts({ ...bench, ...nextLine })];
    expectDeviation(
      first.map((volts, n) => volts - second[n]),
      0.02 * Math.SQRT2,
    );
  });

  it('split the odd and even gain and offset about the mean', () => {
    // ∓(4 % of 1 V + 10 mV) / 2
    const sensor = { oddEvenImbalance: 0.04, oddEvenOffsetVolts: 0.01 };
    expect(millivolts(activeVolts({ sensor }).slice(0, 4))).toEqual([975, 1025, 975, 1025]);
  });

  it('give each butted chip one gain, uniform within the spread', () => {
    const volts = activeVolts(longBench({ chipPixels: 4, chipGainSpread: 0.06 }));
    expect(volts.filter((value, n) => value !== volts[n - (n % 4)])).toEqual([]);
    expectDeviation(volts, 0.06 / Math.sqrt(3));
  });

  it('draw the response and the dark signal independently', () => {
    // 2 % of 1 V, and 20 % of 0.1 V
    expectDeviation(
      activeVolts(longBench({ prnuRms: 0.02, darkVoltsPerSecond: 100, dsnuRms: 0.2 })),
      0.02 * Math.SQRT2,
    );
  });

  it('spread the dark signal log-normally about its mean', () => {
    const volts = activeVolts({ ...longBench({ darkVoltsPerSecond: 100, dsnuRms: 0.5 }), ...dark });
    // 100 V/s × 1 ms. The median of a log-normal is its mean / √(1 + 0.5²).
    expect(mean(volts)).toBeCloseTo(0.1, 2);
    expectDeviation(volts, 0.05);
    expect(volts.toSorted((a, b) => a - b)[4000]).toBeCloseTo(0.0894, 2);
  });
});

describe('noise', () => {
  const noisy = longBench({ voltsPerElectron: 16e-6, readNoiseVoltsRms: 3e-3 });

  it('is the read noise in the dark', () => {
    expectDeviation(activeVolts({ ...noisy, ...dark }), 3e-3);
  });

  it('adds shot noise in quadrature', () => {
    // 1 V is 62,500 electrons, ± 250, or 4 mV. √(4² + 3²) = 5
    expectDeviation(activeVolts(noisy), 5e-3);
  });

  it('has no shot noise in a full well', () => {
    expectDeviation(activeVolts({ ...noisy, optics: { illuminanceLux: 5000 } }), 3e-3);
  });

  it('differs between outputs', () => {
    const [[a, b]] = readVolts({
      ...noisy,
      sensor: { ...noisy.sensor, taps: 2 },
      wiring: { outputs: ['A', 'B'] },
    });
    expectDeviation(
      a.slice(4, 4004).map((volts, n) => volts - b[4 + n]),
      5e-3 * Math.SQRT2,
    );
  });

  it('is new in each line', () => {
    const next = activeVolts({ ...noisy, ...nextLine });
    expectDeviation(
      activeVolts(noisy).map((volts, n) => volts - next[n]),
      5e-3 * Math.SQRT2,
    );
  });
});

it('has neither when it is ideal', () => {
  const sensor = { prnuRms: 0.03, readNoiseVoltsRms: 0.01, darkVoltsPerSecond: 500, dsnuRms: 0.5 };
  expect(millivolts(activeVolts({ sensor, ideal: true }))).toEqual(new Array(16).fill(1050));
});
