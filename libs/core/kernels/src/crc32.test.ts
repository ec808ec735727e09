import { crc32 } from 'node:zlib';
import { describe, expect, it } from '@jest/globals';
import fc from 'fast-check';
import { foldingCrc32, plainKernels, RandomSource, simdKernels } from '.';

const random = new RandomSource(1, 'test');
const bytes = Uint8Array.from({ length: 101_000 }, (_, n) => random.bits(n));
/** Around the shortest that is folded, and around one and two whole pieces. */
const edges = [19_200, 28_800, 52_800].flatMap((length) => [length - 1, length, length + 1]);

describe.each([
  ['SIMD', simdKernels],
  ['plain', plainKernels],
])('the folding CRC-32 on the %s kernels', (_, kernels) => {
  it("gives zlib's value at any length, offset and start value", () => {
    const folding = foldingCrc32(crc32, kernels);
    fc.assert(
      fc.property(fc.nat(100_000), fc.nat(1000), fc.nat(2 ** 32 - 1), (length, offset, start) => {
        const data = bytes.subarray(offset, offset + length);
        expect([folding(data), folding(data, start)]).toEqual([crc32(data), crc32(data, start)]);
      }),
      { seed: 1, numRuns: 60, examples: edges.map((length) => [length, 3, 2 ** 32 - 1]) },
    );
  });
});
