import { describe, expect, it } from '@jest/globals';
import type { Limits } from '@scantwin/chips';
import { linearityOf } from './electrical/linearity';
import { dynamicsOf, powerSpectrum } from './electrical/spectrum';
import { judge, withBest } from './judge';
import { fromBestLine, highest, lowest, range } from './statistics';

describe('the histogram method', () => {
  it('finds a wide code and a missing one', () => {
    const { dnl, inl } = linearityOf([999, 10, 20, 10, 0, 10, 999], 'end points');
    expect(dnl).toEqual([0, 1, 0, -1, 0]);
    expect(inl.map((error) => error + 0)).toEqual([0, 0, -1, -1, 0, 0]);
  });

  it('puts the best line through a cubic so that a quarter of it is left', () => {
    const errors = fromBestLine(range(201).map((n) => 8 * (n / 100 - 1) ** 3));
    expect(highest(errors)).toBeCloseTo(2, 2);
    expect(lowest(errors)).toBeCloseTo(-2, 2);
  });
});

describe('the spectrum', () => {
  const tone = (cycles: number, n: number) => Math.sin((2 * Math.PI * cycles * n) / 4096);

  it('gives a perfect 10-bit converter 10 bits', () => {
    const codes = range(4096).map((n) => Math.round(511.5 + 511.5 * tone(1021, n)));
    expect(dynamicsOf(powerSpectrum(codes), 1021).enob).toBeCloseTo(10, 1);
  });

  it('tells a harmonic, even one that folds back, from another tone', () => {
    const samples = range(4096).map((n) => tone(1021, n) + 1e-3 * tone(3 * 1021, n) + 1e-2 * tone(100, n));
    const { thd, snr, sfdr } = dynamicsOf(powerSpectrum(samples), 1021);
    expect([thd, snr, sfdr].map(Math.round)).toEqual([-60, 40, 40]);
  });
});

it.each<[Limits, number[], string, number | null]>([
  [{ min: 1, max: 3 }, [2, 2.9], 'pass', 2.9],
  [{ min: 1, max: 3 }, [2, 0.9], 'fail', 0.9],
  [{ typ: 10, tolerance: 1, max: 26 }, [12], 'fail', 12],
  [{ typ: 10, tolerance: 1 }, [8.9], 'fail', 8.9],
  [{ typ: 10, tolerance: 1, orLess: true }, [0], 'pass', 0],
  [{ max: 0 }, [0, NaN], 'fail', null],
  [{ typ: 93, tolerance: 1, conflict: { expected: 50, reason: '' } }, [50], 'conflict', 50],
  [{ typ: 93, tolerance: 1, conflict: { expected: 50, reason: '' } }, [60], 'fail', 60],
  [{}, [5], 'not-judged', 5],
])('judges %j on parts %j as %s', (limits, values, verdict, measured) => {
  const about = { id: '', test: '', label: '', conditions: '', unit: '', section: '', limits };
  expect(
    judge(
      values.map((value) => ({ ...about, values: [value] })),
      false,
    ),
  ).toMatchObject({ verdict, measured });
});

it.each<[string, Limits, number[], string]>([
  ['LSB', { typ: 0.8, max: 1.8 }, [0.5], 'pass'],
  ['LSB', { typ: 0.8, max: 1.8 }, [0.01], 'fail'],
  ['LSB', { min: -1.5, typ: -0.6 }, [-0.01], 'fail'],
  ['%', { typ: 3, tolerance: 0.3, orLess: true }, [0], 'fail'],
  ['steps', { min: -0.85, typ: 0.74, max: 2.4 }, [0.03, -0.03], 'fail'],
  ['steps', { min: -0.85, typ: 0.74, max: 2.4 }, [0.7, -0.3], 'pass'],
  ['dB', { min: 66, typ: 68 }, [70], 'pass'],
  ['dB', { min: 66, typ: 68 }, [86], 'fail'],
  ['bits', { min: 9.5, typ: 9.8 }, [14], 'fail'],
])('needs half of a typical flaw in %s: %j with %j is a %s', (unit, given, values, verdict) => {
  const found = { label: '', unit, isFlaw: true };
  const about = { ...found, id: '', test: '', conditions: '', section: '', limits: withBest(given, found) };
  expect(judge([{ ...about, values }], false).verdict).toBe(verdict);
});
