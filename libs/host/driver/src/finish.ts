import { type Kernels, srgbTables } from '@scantwin/kernels';

let encode16: Uint16Array | undefined;

/** A row of the picture, in the kernels' arena. */
export const pictureRow = ({ arena }: Kernels, samples: number, bits: 8 | 16): Uint8Array | Uint16Array =>
  bits === 8 ? arena.row(Uint8Array, samples) : arena.row(Uint16Array, samples);

export const bytesOf = (row: Uint8Array | Uint16Array): Uint8Array =>
  new Uint8Array(row.buffer, row.byteOffset, row.byteLength);

/** [w, 1 − 2w, w] followed by [−k, 1 + 2k, −k] leaves nothing on the nearest neighbours with this k. */
export const sharpening = (blurWeight: number): number => blurWeight / (1 - 4 * blurWeight);

/**
 * Undoes the lens's blur on one colour of a row, and encodes it as sRGB in every `stride`th sample of `out`. The three
 * rows of light are in the kernels' arena, have one more pixel at each end, and are overwritten.
 */
export function finishColour(
  kernels: Kernels,
  out: Uint8Array | Uint16Array,
  stride: number,
  [above, own, below]: readonly Float32Array[],
  blurWeight: number,
): void {
  const width = own.length - 2;
  const k = sharpening(blurWeight);
  kernels.mix(above, above, own, below, width + 2, -k, 1 + 2 * k, -k);
  kernels.mix(own, above, above.subarray(1), above.subarray(2), width, -k, 1 + 2 * k, -k);
  if (out.BYTES_PER_ELEMENT === 1)
    return kernels.encode8(out as Uint8Array, own, kernels.arena.table(srgbTables.encode8), width, stride);
  encode16 ??= srgbTables.encode16();
  for (let n = 0; n < width; n++)
    out[n * stride] = encode16[Math.round(65535 * Math.min(Math.max(own[n], 0), 1))];
}
