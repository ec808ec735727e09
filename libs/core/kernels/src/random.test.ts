import { describe, expect, it } from '@jest/globals';
import { RandomSource, simdKernels } from '.';

const COUNT = 400_000;
/** Five standard errors of a mean or a correlation. */
const LIMIT = 5 / Math.sqrt(COUNT);

function noise(seed, source, line) {
  const kernels = simdKernels();
  const row = kernels.arena.reset().row(Float32Array, COUNT);
  new RandomSource(seed, source).gaussian(kernels, row, line);
  return row.slice();
}

const meanProduct = (a, b) => b.reduce((sum, value, n) => sum + value * a[n], 0) / b.length;

describe('noise', () => {
  const base = noise(1, 'red', 0);

  it('is a unit Gaussian', () => {
    expect(Math.abs(base.reduce((sum, value) => sum + value) / COUNT)).toBeLessThan(LIMIT);
    expect(meanProduct(base, base)).toBeCloseTo(1, 2);
  });

  it("has a Gaussian's tails out to 4 sigma", () => {
    const lines = Array.from({ length: 10 }, (_, line) => noise(3, 'green', line));
    // P(|x| > k), from tables of the normal distribution.
    for (const [sigmas, share] of [
      [1, 0.3173],
      [2, 0.0455],
      [3, 0.0027],
      [4, 6.334e-5],
    ]) {
      const expected = share * 10 * COUNT;
      const found = lines.reduce(
        (sum, line) => sum + line.filter((value) => Math.abs(value) > sigmas).length,
        0,
      );
      expect(Math.abs(found - expected)).toBeLessThan(5 * Math.sqrt(expected));
    }
  });

  it.each([1, 2, 3, 4, 8, 64])('is uncorrelated between pixels %i apart', (lag) => {
    expect(Math.abs(meanProduct(base, base.subarray(lag)))).toBeLessThan(LIMIT);
  });

  it.each([
    ['lines', 1, 'red', 1],
    ['sources', 1, 'blue', 0],
    ['seeds', 2, 'red', 0],
  ])('is uncorrelated between %s', (_, seed, source, line) => {
    expect(Math.abs(meanProduct(base, noise(seed, source, line)))).toBeLessThan(LIMIT);
  });
});
