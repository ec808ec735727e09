import { describe, expect, it } from '@jest/globals';
import { inlShape } from '.';
import { convert, gain, steadyGain } from './test-fixture';

const firstRow = (bench, voltsAt) => convert(bench, voltsAt).codes[0][0];

describe('gain and offset', () => {
  it('clip at the ADC before the digital offset is added', () => {
    const bench = {
      adc: { bits: 12 },
      channels: [steadyGain({ lsbPerVolt: 4000, offsetLsb: 100, digitalOffsetLsb: -50 })],
    };
    // 0.25 × 4000 + 100 − 50; 4095 − 50; and below zero
    expect(firstRow(bench, (pixel) => [0.25, 1.5, -0.4][pixel] ?? 0).slice(0, 3)).toEqual([1050, 4045, 0]);
  });

  it('take turns by pixel from the end of the SH interval, by span and by line', () => {
    const steps = (...gains) => gains.map((lsbPerVolt) => gain({ lsbPerVolt, offsetLsb: 0 }));
    const gains = [
      [
        { fromPixel: 0, steps: steps(1, 2, 3) },
        { fromPixel: 5, steps: steps(10, 20) },
      ],
      [{ fromPixel: 0, steps: steps(7) }],
    ];
    const { codes } = convert({ channels: [{ gains }] }, () => 1, 2);
    expect(codes.map(([row]) => row.slice(0, 8).join(' '))).toEqual([
      '1 2 3 1 2 20 10 20',
      '7 7 7 7 7 7 7 7',
    ]);
  });

  it('lose what an offset clamp sees, unless the source is perfect', () => {
    const channels = [{ offsetClamp: { fromPixel: 2, toPixel: 6 } }];
    const voltsAt = (pixel) => (pixel >= 2 && pixel < 6 ? 0.2 : 1);
    expect(firstRow({ channels }, voltsAt).slice(5, 7)).toEqual([10000, 18000]);
    expect(firstRow({ channels, isPerfectSource: true }, voltsAt).slice(5, 7)).toEqual([12000, 20000]);
  });

  it('give way to logic after the ADC', () => {
    const rewrite = (codes, intervalPixels) => codes.fill(7, intervalPixels + 1);
    expect(firstRow({ channels: [{ rewrite }] }, () => 0).slice(0, 2)).toEqual([10000, 7]);
  });
});

describe('crosstalk', () => {
  const fromZero = steadyGain({ offsetLsb: 0 });
  const victim = (neighbour) =>
    firstRow(
      {
        adc: { crosstalk: 0.01, farCrosstalk: 0.001 },
        channels: [{ neighbour }, fromZero, fromZero, fromZero],
      },
      (pixel, channel) => (pixel === 1 ? [0, 1, 0.5, 0.2][channel] : 0),
    ).slice(0, 3);

  it('comes from the conversion before', () => {
    // 1 % of 10,000
    expect(victim({ channel: 1, pixelBefore: false })).toEqual([10000, 10100, 10000]);
    expect(victim({ channel: 1, pixelBefore: true })).toEqual([10000, 10000, 10100]);
  });

  it('comes from the other ADCs too', () => {
    // 100 + 0.1 % of (5000 + 2000)
    expect(victim({ channel: 1, pixelBefore: false, far: [2, 3] })).toEqual([10000, 10107, 10000]);
  });
});

describe('the ADC', () => {
  it('bows and twists, and more so behind input buffers', () => {
    const bench = {
      adc: { bowLsb: 8, twistLsb: 16 },
      channels: [steadyGain({ lsbPerVolt: 65536, offsetLsb: 0 })],
    };
    const errors = (changes) =>
      firstRow({ ...bench, ...changes }, (pixel) => (pixel & 3) / 4)
        .slice(0, 4)
        .map((code, n) => code - 16384 * n);
    // At u = −1, −½, 0 and ½: 0, ¾ × (8 − twist / 2), 8, and ¾ × (8 + twist / 2)
    expect(errors({})).toEqual([0, 0, 8, 12]);
    expect(errors({ bias: { bufferTwistLsb: 8 } })).toEqual([0, -3, 8, 15]);
  });

  it('has more noise after a step, all along a line of any length', () => {
    const bench = {
      adc: { stepNoiseShare: 0.004 },
      readoutPixels: 80000,
      isPerfectSource: true,
      channels: [steadyGain({ noiseLsbRms: 30 })],
    };
    const errors = firstRow(bench, (pixel) => (pixel >> 1) & 1).map((code) => ((code + 5000) % 10000) - 5000);
    const rms = (from, parity) =>
      Math.hypot(...errors.slice(from, from + 10000).filter((_, n) => n % 2 === parity)) / Math.sqrt(5000);
    // Each even pixel follows a step of 10,000: √(30² + 40²) = 50
    for (const from of [0, 70000])
      expect([rms(from, 0), rms(from, 1)].map((x) => Math.round(x / 5) * 5)).toEqual([50, 30]);
  });

  it('has code widths that vary with the jitter of their two thresholds', () => {
    const bench = {
      adc: { thresholdJitterLsb: 0.3 },
      readoutPixels: 30000,
      isPerfectSource: true,
      channels: [steadyGain({ lsbPerVolt: 250 })],
    };
    const counts = new Map();
    // A ramp of 40 pixels a code, over 750 codes.
    for (const code of firstRow(bench, (pixel) => pixel * 1e-4))
      counts.set(code, (counts.get(code) ?? 0) + 1);
    const errors = [...counts.values()].slice(1, -1).map((count) => count / 40 - 1);
    // Two errors uniform in ±0.3: 0.3 × √(2/3) = 0.245
    expect(Math.abs(Math.hypot(...errors) / Math.sqrt(errors.length) - 0.245)).toBeLessThan(0.02);
  });

  it.each([
    [12, -5],
    [3, -20],
    [4, -4],
  ])('gets an INL curve from %d down to %d LSB', (highest, lowest) => {
    const { bowLsb, twistLsb } = inlShape(highest, lowest);
    const curve = Array.from({ length: 2001 }, (_, n) => n / 1000 - 1).map(
      (u) => (1 - u * u) * (bowLsb + twistLsb * u),
    );
    expect(Math.max(...curve)).toBeCloseTo(highest, 3);
    expect(Math.min(...curve)).toBeCloseTo(lowest, 3);
  });
});
