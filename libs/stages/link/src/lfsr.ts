/** A Fibonacci shift register that shifts right. The new top bit is the XOR of the bits in `taps`. */
export interface Lfsr {
  readonly bits: number;
  readonly taps: number;
  readonly seed: number;
  readonly stepsPerWord: number;
}

const cache = new Map<string, Uint32Array>();

function parity(value: number): number {
  for (let half = 16; half > 0; half >>= 1) value ^= value >>> half;
  return value & 1;
}

/** The register's first `count` values, from its seed. They are computed once. */
export function lfsrSequence({ bits, taps, seed, stepsPerWord }: Lfsr, count: number): Uint32Array {
  const key = `${bits} ${taps} ${seed} ${stepsPerWord}`;
  let values = cache.get(key);
  if (!values || values.length < count) {
    values = new Uint32Array(count);
    for (let n = 0, value = seed; n < count; n++) {
      values[n] = value;
      for (let step = 0; step < stepsPerWord; step++)
        value = (value >>> 1) | (parity(value & taps) << (bits - 1));
    }
    cache.set(key, values);
  }
  return values.subarray(0, count);
}
