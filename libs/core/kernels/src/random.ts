import type { Kernels } from './kernels';

const { imul, log, sqrt } = Math;

function avalanche(value: number): number {
  let h = imul(value ^ (value >>> 16), 0x21f0aaad);
  h = imul(h ^ (h >>> 15), 0x735a2d97);
  return h ^ (h >>> 15);
}

const polynomial = (x: number, coefficients: readonly number[]): number =>
  coefficients.reduce((sum, coefficient) => sum * x + coefficient);

/** Acklam's rational approximation of the normal quantile, for p ≤ 0.5. Its relative error is about 1e-9. */
function lowerQuantile(p: number): number {
  if (p < 0.02425) {
    const q = sqrt(-2 * log(p));
    return polynomial(q, TAIL_NUMERATOR) / polynomial(q, TAIL_DENOMINATOR);
  }
  const q = p - 0.5;
  return (q * polynomial(q * q, CENTRE_NUMERATOR)) / polynomial(q * q, CENTRE_DENOMINATOR);
}
const CENTRE_NUMERATOR = [
  -39.69683028665376, 220.9460984245205, -275.9285104469687, 138.357751867269, -30.66479806614716,
  2.506628277459239,
];
const CENTRE_DENOMINATOR = [
  -54.47609879822406, 161.5858368580409, -155.6989798598866, 66.80131188771972, -13.28068155288572, 1,
];
const TAIL_NUMERATOR = [
  -0.007784894002430293, -0.3223964580411365, -2.400758277161838, -2.549732539343734, 4.374664141464968,
  2.938163982698783,
];
const TAIL_DENOMINATOR = [0.007784695709041462, 0.3224671290700398, 2.445134137142996, 3.754408661907416, 1];

/** 65,536 equally likely values of a unit Gaussian. The outermost are ±4.32. */
function gaussianTable(): Float32Array {
  const size = 65536;
  const table = new Float32Array(size);
  for (let index = 0; index < size / 2; index++) {
    table[index] = lowerQuantile((index + 0.5) / size);
    table[size - 1 - index] = -table[index];
  }
  return table;
}

/** What `RandomSource.pick` picks from. */
export const gaussianValues = ({ arena }: Kernels): Float32Array => arena.table(gaussianTable);

/** Random numbers with no state: each is a function of the seed, the source's name and an index. */
export class RandomSource {
  private readonly a: number;
  private readonly b: number;

  constructor(seed: number, name: string) {
    let a = avalanche(seed ^ 0x3c6ef372);
    let b = avalanche(seed + 0x1b873593);
    for (let index = 0; index < name.length; index++) {
      a = avalanche(a ^ name.charCodeAt(index));
      b = avalanche(b + a);
    }
    this.a = a;
    this.b = b;
  }

  /** 32 random bits. */
  bits(index = 0): number {
    return avalanche(avalanche(this.a ^ index) + this.b + Math.floor(index / 2 ** 32));
  }

  uniform(low: number, high: number, index = 0): number {
    return low + ((high - low) * (this.bits(index) >>> 0)) / 2 ** 32;
  }

  /** Fills `picks` with one line's noise, as indices into `gaussianValues`. */
  pick(kernels: Kernels, picks: Uint16Array, line: number): void {
    kernels.pickNoise(picks, picks.length, this.bits(2 * line), this.bits(2 * line + 1));
  }

  /** Fills `out` with the unit Gaussian noise of one line. */
  gaussian(kernels: Kernels, out: Float32Array, line: number): void {
    kernels.gaussian(out, gaussianValues(kernels), out.length, this.bits(2 * line), this.bits(2 * line + 1));
  }
}
