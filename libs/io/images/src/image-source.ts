import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { InputError } from '@scantwin/diagnostics';
import { fileError } from '@scantwin/files';

/** An encoded image. `name` is what messages call it. */
export type ImageSource =
  | { readonly path: string; readonly name?: string }
  | { readonly bytes: Uint8Array | AsyncIterable<Uint8Array>; readonly name: string };

export const IMAGE_LIMITS = { bytes: 2 ** 31, pixels: 600e6, rows: 120_000 } as const;

export const nameOf = (image: ImageSource): string => image.name ?? ('path' in image ? image.path : '');

const CHUNK_BYTES = 1 << 20;
const SIGNATURE_BYTES = 12;

function* slices(bytes: Uint8Array): Generator<Uint8Array> {
  for (let at = 0; at < bytes.length; at += CHUNK_BYTES) yield bytes.subarray(at, at + CHUNK_BYTES);
}

/** The image's bytes. It fails as soon as they pass the limit, or show themselves not to be an image. */
export async function* imageChunks(image: ImageSource): AsyncGenerator<Uint8Array> {
  let size = 0;
  let head = Buffer.alloc(0);
  try {
    // A pipe has no size, so the bytes are counted too.
    if ('path' in image) checkSize((await stat(image.path)).size, nameOf(image));
    const chunks: Iterable<Uint8Array> | AsyncIterable<Uint8Array> =
      'path' in image
        ? createReadStream(image.path, { highWaterMark: CHUNK_BYTES })
        : Symbol.asyncIterator in image.bytes
          ? image.bytes
          : slices(image.bytes);
    for await (const chunk of chunks) {
      if (size < SIGNATURE_BYTES) head = Buffer.concat([head, chunk.subarray(0, SIGNATURE_BYTES - size)]);
      if (size < SIGNATURE_BYTES && head.length === SIGNATURE_BYTES) checkSignature(head, nameOf(image));
      size += chunk.length;
      checkSize(size, nameOf(image));
      yield chunk;
    }
    if (size < SIGNATURE_BYTES) checkSignature(head, nameOf(image));
  } catch (error) {
    throw 'path' in image ? fileError('read', nameOf(image), error) : error;
  }
}

function checkSize(bytes: number, name: string): void {
  if (bytes > IMAGE_LIMITS.bytes)
    throw new InputError(`${name} is larger than the limit of ${IMAGE_LIMITS.bytes / 2 ** 30} GiB`);
}

/** sharp also opens formats, such as SVG, that can name other files. Only these four reach it. */
function checkSignature(head: Buffer, name: string): void {
  const text = head.toString('latin1');
  const starts = ['\x89PNG', '\xff\xd8\xff', 'II*\0', 'MM\0*', 'II+\0', 'MM\0+'];
  if (starts.some((start) => text.startsWith(start)) || (text.startsWith('RIFF') && text.endsWith('WEBP')))
    return;
  throw new InputError(
    head.length === 0 ? `${name} is empty` : `${name} is not a PNG, JPEG, TIFF or WebP image`,
  );
}
