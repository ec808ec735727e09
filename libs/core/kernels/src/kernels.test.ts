import { describe, expect, it } from '@jest/globals';
import fc from 'fast-check';
import { plainKernels, RandomSource, simdKernels } from '.';

const NOISE_VALUES = 1000;

/** Seeded rows in one set of kernels' own memory. Both sets get the same values. */
function rowsFor(kernels, seed) {
  const random = new RandomSource(seed, 'test');
  let drawn = 0;
  const real = (low, high) => random.uniform(low, high, drawn++);
  const row = (type, length, low, high) => {
    const values = kernels.arena.row(type, length);
    for (let n = 0; n < length; n++) values[n] = real(low, high);
    return values;
  };
  kernels.arena.reset();
  return {
    real,
    whole: (low, high) => Math.floor(real(low, high + 1)),
    bits: () => random.bits(drawn++),
    floats: (length, low = -1, high = 1) => row(Float32Array, length, low, high),
    bytes: (length) => row(Uint8Array, length, 0, 256),
    picks: (length) => row(Uint16Array, length, 0, NOISE_VALUES),
    levels: (length) => row(Uint16Array, length, 0, 65536),
    words: (length) => row(Uint32Array, length, 0, 2 ** 32),
  };
}

/** For each kernel: its arguments for `n` elements, and which of them it writes. */
const cases = {
  gaussian: (r, n) => [[r.floats(n), r.floats(65536), n, r.bits(), r.bits()], [0]],
  pickNoise: (r, n) => [[r.levels(n), n, r.bits(), r.bits()], [0]],
  decode8: (r, n) => [[r.floats(n), r.bytes(3 * n), r.floats(256), n, 3], [0]],
  decode16: (r, n) => [[r.floats(n), r.levels(3 * n), r.floats(65536), n, 3], [0]],
  encode8: (r, n) => [[r.bytes(3 * n), r.floats(n, -0.2, 1.2), r.bytes(65536), n, 3], [0]],
  mix: (r, n) => [
    [r.floats(n), r.floats(n), r.floats(n), r.floats(n), n, r.real(-2, 2), r.real(-2, 2), r.real(-2, 2)],
    [0],
  ],
  convolve: (r, n, taps = r.whole(1, 9)) => [
    [r.floats(n), r.floats(n + taps), r.floats(12 * taps), n, taps],
    [0],
  ],
  vary: (r, n) => [[r.floats(n, 0, 8e4), r.floats(n, -4, 4), n, r.real(0, 0.2)], [0]],
  everyOther: (r, n) => [[r.floats(n), r.floats(2 * n), n], [0]],
  shade: (r, n) => [[r.floats(n), r.levels(n), r.floats(n, 0, 3000), r.floats(n, 0, 1e-4), n], [0]],
  collect: (r, n) => [
    [
      r.floats(n),
      r.floats(n, 0, 8e4),
      r.floats(n, 0, 1.1),
      r.floats(n, 0, 3),
      r.floats(NOISE_VALUES, -4, 4),
      r.picks(n),
      n,
      r.real(0, 20),
      6e4,
      r.real(0, 1),
      r.real(0, 200),
    ],
    [0],
  ],
  shiftOut: (r, n) => [
    [r.levels(n), r.floats(n + 1, -5e3, 7e4), r.floats(n, 0, 3e3), n, r.real(0, 1e-3)],
    [0],
  ],
  sample: (r, n) => [
    [
      r.floats(n),
      r.levels(n + 1),
      r.floats(24, -3e4, 3e4),
      n,
      r.real(-1e-4, 1e-4),
      r.real(-1e-5, 1e-5),
      r.whole(0, 1) * r.real(-1e-6, 1e-6),
      r.real(-3e4, 1e4),
      r.real(5e4, 12e4),
    ],
    [0],
  ],
  widenNoise: (r, n) => [
    [r.floats(n + 9, -4, 4), r.floats(n + 1, -99, 1200), r.floats(12, 0, 0.1), n, 1023],
    [0],
  ],
  digitise: (r, n) => {
    const top = 2 ** r.whole(10, 16) - 1;
    const signal = () => r.floats(n, -0.1 * top, 1.1 * top);
    return [
      [
        r.levels(n),
        signal(),
        signal(),
        r.floats(NOISE_VALUES, -4, 4),
        r.picks(n),
        r.floats(24, -90, 90),
        n,
        top,
        r.real(0, 1e-3),
        r.real(-9, 9),
        r.real(-60, 60),
        r.real(0, 0.5),
        r.bits(),
      ],
      [0],
    ];
  },
  sum: (r, n) => [[r.levels(n), n], []],
  countOutside: (r, n) => [[r.words(Math.max(n, 2)), r.floats(n), n, r.real(-1, 0), r.real(0, 1)], [0]],
  countAbove: (r, n) => [[r.levels(n), n, r.whole(0, 65535)], []],
  interleave: (r, n, ways = r.whole(1, 3)) => [
    [r.levels(ways * n), r.levels(n), r.levels(n), r.levels(n), n, ways],
    [0],
  ],
  deposit: (r, n, ways = r.whole(1, 3)) => [
    [r.words(ways * n), r.levels(n), r.levels(n), r.levels(n), n, ways, r.whole(0, 65535), r.whole(0, 22)],
    [0],
  ],
  extract: (r, n, ways = r.whole(1, 3)) => [
    [r.levels(n), r.levels(n), r.levels(n), r.words(ways * n), n, ways, r.whole(0, 65535), r.whole(0, 22)],
    [0, 1, 2],
  ],
  repeat: (r, n) => [[r.words(n + 20), n, r.whole(1, 20)], [0]],
  moveBits: (r, n) => [[r.words(n), r.words(n), n, r.bits(), r.whole(-31, 31)], [0]],
  combine: (r, n) => [[r.words(n), r.words(n), n, r.bits(), r.bits()], [0]],
  foldCrc: (r, n) => [[r.bytes(n), r.bytes(n + 16 * 155), n], [0]],
  flipOnParity: (r, n) => [[r.words(n), n, r.bits(), r.bits()], [0]],
  findBit: (r, n, mask = r.bits() & r.bits() & r.bits()) => [[r.words(n), n, mask, r.bits() & mask], []],
  pack: (r, n, size = r.whole(2, 4)) => [[r.bytes(size * n), r.words(n), n, size], [0]],
  unpack: (r, n, size = r.whole(2, 4)) => [[r.words(n), r.bytes(size * n), n, size], [0]],
};

function run(kernels, name, seed, count) {
  const [args, written] = cases[name](rowsFor(kernels, seed), count);
  const returned = kernels[name](...args);
  return { returned, rows: written.map((index) => [...args[index]]) };
}

describe('the SIMD kernels', () => {
  it('each have a case here', () => {
    expect(Object.keys(cases).sort()).toEqual(
      Object.keys(simdKernels())
        .filter((name) => name !== 'arena')
        .sort(),
    );
  });

  it.each(Object.keys(cases))('%s gives the bits of its plain reference, at any length', (name) => {
    const lengths = fc.oneof(fc.integer({ min: 0, max: 40 }), fc.integer({ min: 41, max: 2000 }));
    fc.assert(
      fc.property(fc.nat(), lengths, (seed, count) => {
        expect(run(simdKernels(), name, seed, count)).toEqual(run(plainKernels(), name, seed, count));
      }),
      {
        seed: 1,
        numRuns: 30,
        examples: [
          [1, 1],
          [2, 7],
          [3, 13],
          [4, 5477],
        ],
      },
    );
  });
});
