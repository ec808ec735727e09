import { describe, expect, it } from '@jest/globals';
import { deviation, everyOther, mean, range } from '../observe';
import { allColours, change, type Fields, levels, type Lm98722, LSB_PER_VOLT, running } from './bench';

const SEEDS = range(6, 1);
const part = (seed: number, fields: Fields = {}) =>
  running({ lineLength: 4000, ...fields }, { seed, ideal: false });

async function samples(host: Lm98722, volts: number, input = 'R', lines = 2) {
  await levels(host, volts);
  return (await host.capture(lines)).flatMap(({ codes }) => [...codes[input]]);
}

describe('a real part (6.5)', () => {
  it.each([
    [0, 10],
    [97, 13], // the front page's −74 dB of 65,536
    [255, 96],
  ])('at PGA code %i has %i LSB rms of noise, within 10 percent', async (code, lsbRms) => {
    for (const seed of SEEDS) {
      const host = await part(seed, allColours({ Pga: code }));
      for (const input of ['R', 'G', 'B'])
        expect(Math.abs(deviation(await samples(host, 0.15, input)) / lsbRms - 1)).toBeLessThan(0.1);
    }
  });

  it.each(SEEDS)('has an INL of about +18 and −25 LSB (seed %i)', async (seed) => {
    const host = await part(seed, { channels: 1, inputClock: 'pixel-rate' });
    // Find the part's own gain, then compare with the line through both ends of its range.
    const voltsPerLsb = 1.2 / mean(await samples(host, 1.2));
    const curve = [];
    for (const step of range(33))
      curve.push(mean(await samples(host, (150 + (step * 65235) / 32) * voltsPerLsb)));
    const errors = curve.map((code, step) => code - curve[0] - ((curve[32] - curve[0]) * step) / 32);
    expect(Math.abs(Math.max(...errors) / 18 - 1)).toBeLessThan(0.25);
    expect(Math.abs(Math.min(...errors) / -25 - 1)).toBeLessThan(0.25);
  });

  it.each([
    [3, 26],
    [2, 17],
  ] as const)('in mode %i leaks %i LSB of a full-scale neighbour', async (channels, lsb) => {
    // Red goes from below zero to beyond full scale. Green stays as it is.
    const host = await part(1, { channels, redEvenDac: 0, redPga: 255 });
    const quiet = mean(await samples(host, 0.5, 'G', 8));
    await change(host, { redEvenDac: 0x3ff });
    expect(mean(await samples(host, 0.5, 'G', 8)) - quiet).toBeCloseTo(lsb, 0);
  });

  it.each([
    [0, 0.58, 0.7, 0.03],
    [255, 7.7, 8.8, 0.127],
  ])('at PGA code %i has gains of %f to %f that match within %f', async (code, least, most, matching) => {
    const spreads = [];
    for (const seed of range(12, 1)) {
      const host = await part(seed, allColours({ Pga: code }));
      const gains = [];
      for (const input of ['R', 'G', 'B'])
        gains.push(mean(await samples(host, 0.25, input, 1)) / (0.25 * LSB_PER_VOLT));
      expect(Math.min(...gains)).toBeGreaterThan(least);
      expect(Math.max(...gains)).toBeLessThan(most);
      spreads.push((Math.max(...gains) - Math.min(...gains)) / mean(gains));
    }
    expect(Math.max(...spreads)).toBeLessThan(matching);
    expect(Math.max(...spreads)).toBeGreaterThan(matching / 2);
  });

  it.each(SEEDS)('has an offset DAC range of 16,130 to 17,500 LSB (seed %i)', async (seed) => {
    const host = await part(seed);
    const centre = mean(await samples(host, 1.2));
    for (const code of [0, 0x3ff]) {
      await change(host, { redEvenDac: code });
      const lsb = Math.abs(mean(await samples(host, 1.2)) - centre);
      expect(lsb).toBeGreaterThan(16130);
      expect(lsb).toBeLessThan(17500);
    }
  });

  it.each(SEEDS)('has a bimodal offset that the black loop takes out (seed %i)', async (seed) => {
    const host = await part(seed, { calibrationLines: 254 });
    const split = async () => {
      const codes = await samples(host, 0.05, 'R', 8);
      return Math.abs(mean(everyOther(codes, 0)) - mean(everyOther(codes, 1)));
    };
    expect(await split()).toBeGreaterThan(3);
    await host.set({ calibrate: true });
    await host.skip(254);
    expect(await split()).toBeLessThan(1.5);
  });

  it('repeats with its seed, and differs with another', async () => {
    const [first, again, other] = await Promise.all(
      [1, 1, 2].map(async (seed) => samples(await part(seed), 1)),
    );
    expect(again).toEqual(first);
    expect(other).not.toEqual(first);
  });
});
