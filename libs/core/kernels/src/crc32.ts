// The CRC-32 polynomial divides x^300 + x^155 + x^117 + x^89 + 1, and so its 128th power, which has the same five terms
// whole 16-byte vectors apart. Adding a multiple of the polynomial leaves a CRC as it is. So a byte can be cleared by
// XORing it into four later ones. Doing that from the front leaves only the last 300 vectors, with the same CRC.
import { type Kernels, simdKernels } from './kernels';

type Crc32 = (data: Uint8Array, start?: number) => number;

const TAIL_BYTES = 300 * 16;
/** With the results before it, a piece stays in the cache. */
const PIECE_BYTES = 5 * TAIL_BYTES;
/** Folding less than this saves nothing. */
const SHORTEST_BYTES = 4 * TAIL_BYTES;
/** The start value that puts zero in the CRC's register. */
const CLEAR = 0xffffffff;

const makeWindow = (): Uint8Array => new Uint8Array(TAIL_BYTES + PIECE_BYTES);

/**
 * Gives the values of `crc32`, which is zlib's, faster for whole blocks. It leaves the arena's scratch rows alone.
 * Use zlib's own for shared memory, which is slow to copy from.
 */
export function foldingCrc32(crc32: Crc32, kernelsOf: () => Kernels = simdKernels): Crc32 {
  return (data, start = 0) => {
    if (data.length < SHORTEST_BYTES) return crc32(data, start);
    const kernels = kernelsOf();
    const window = kernels.arena.table(makeWindow).fill(0, 0, TAIL_BYTES);
    const piece = window.subarray(TAIL_BYTES);
    const bytesAt = (at: number, count: number): Uint8Array =>
      new Uint8Array(data.buffer, data.byteOffset + at, count);
    const foldedBytes = data.length - TAIL_BYTES;
    for (let at = 0; at < foldedBytes; at += PIECE_BYTES) {
      const count = Math.min(PIECE_BYTES, foldedBytes - at);
      piece.set(bytesAt(at, count));
      // The register's first value acts as if it were XORed into the first four bytes.
      if (at === 0) for (let n = 0; n < 4; n++) piece[n] ^= ~start >>> (8 * n);
      kernels.foldCrc(piece, window, count);
      window.copyWithin(0, count, count + TAIL_BYTES);
    }
    // The tail's bytes are not passed on, so zeros stand in their place.
    const tail = piece.fill(0, 0, TAIL_BYTES).subarray(TAIL_BYTES, 2 * TAIL_BYTES);
    tail.set(bytesAt(foldedBytes, TAIL_BYTES));
    kernels.foldCrc(tail, window, TAIL_BYTES);
    return crc32(tail, CLEAR);
  };
}
