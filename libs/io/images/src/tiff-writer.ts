import { closeSync, openSync, writeSync } from 'node:fs';
import { fileError } from '@scantwin/files';
import type { Resolution } from './resolution';

export interface RasterShape {
  readonly width: number;
  readonly height: number;
  readonly channels: 1 | 3;
  readonly bitsPerChannel: 8 | 16;
  readonly dpi?: Resolution;
}

const [SHORT, LONG, LONG8] = [3, 4, 16];
const BYTES_OF: Readonly<Record<number, number>> = { [SHORT]: 2, [LONG]: 4, [LONG8]: 8 };
const ROWS_PER_STRIP = 16;
const BUFFER_BYTES = 1 << 20;

/** TIFF 6.0 counts in 32 bits, and BigTIFF in 64. In both, the tags come straight after `magic`. */
const CLASSIC = { magic: 'II*\0\x08\0\0\0', countBytes: 2, offsetType: LONG, tagBytes: 256 };
const BIG = { magic: 'II+\0\x08\0\0\0\x10\0\0\0\0\0\0\0', countBytes: 8, offsetType: LONG8, tagBytes: 512 };

/** A baseline header, for uncompressed strips that follow it at once. From 4 GiB on, it is BigTIFF's. */
function header({ width, height, channels, bitsPerChannel }: RasterShape): Buffer {
  const rowBytes = (width * channels * bitsPerChannel) / 8;
  const strips = Array.from(
    { length: Math.ceil(height / ROWS_PER_STRIP) },
    (_, strip) => strip * ROWS_PER_STRIP,
  );
  const sizeOf = (form: typeof CLASSIC): number =>
    form.tagBytes + 2 * BYTES_OF[form.offsetType] * strips.length;
  const form = sizeOf(CLASSIC) + rowBytes * height < 2 ** 32 ? CLASSIC : BIG;
  const size = sizeOf(form);
  const tags: [tag: number, type: number, values: number[]][] = [
    [256, LONG, [width]],
    [257, LONG, [height]],
    [258, SHORT, new Array<number>(channels).fill(bitsPerChannel)],
    [259, SHORT, [1]], // no compression
    [262, SHORT, [channels === 3 ? 2 : 1]], // RGB, or grey with black at zero
    [273, form.offsetType, strips.map((row) => size + row * rowBytes)],
    [277, SHORT, [channels]],
    [278, LONG, [ROWS_PER_STRIP]],
    [279, form.offsetType, strips.map((row) => Math.min(ROWS_PER_STRIP, height - row) * rowBytes)],
  ];
  const out = Buffer.alloc(size);
  // Node writes 6 bytes at most, and the two above them are zeros already.
  const put = (value: number, at: number, bytes: number): number =>
    out.writeUIntLE(value, at, Math.min(bytes, 6));
  const offsetBytes = BYTES_OF[form.offsetType];
  const entryBytes = 4 + 2 * offsetBytes;
  out.write(form.magic, 'latin1');
  put(tags.length, form.magic.length, form.countBytes);
  let entry = form.magic.length + form.countBytes;
  let overflow = entry + entryBytes * tags.length + offsetBytes;
  for (const [tag, type, values] of tags) {
    const valueBytes = BYTES_OF[type];
    put(tag, entry, 2);
    put(type, entry + 2, 2);
    put(values.length, entry + 4, offsetBytes);
    let at = entry + 4 + offsetBytes;
    if (values.length * valueBytes > offsetBytes) {
      put(overflow, at, offsetBytes);
      at = overflow;
      overflow += values.length * valueBytes;
    }
    values.forEach((value, index) => put(value, at + index * valueBytes, valueBytes));
    entry += entryBytes;
  }
  return out;
}

/** Writes a TIFF as its rows come. sharp cannot: it wants a whole raw image in memory. */
export class TiffWriter {
  private readonly buffer = Buffer.allocUnsafe(BUFFER_BYTES);
  private buffered = 0;
  private descriptor: number | undefined;

  constructor(
    file: string,
    shape: RasterShape,
    private readonly name = file,
  ) {
    const start = header(shape);
    try {
      this.descriptor = openSync(file, 'w');
    } catch (error) {
      throw fileError('write', name, error);
    }
    this.add(start);
  }

  /** 16-bit values go lowest byte first. */
  add(bytes: Uint8Array): void {
    for (let at = 0; at < bytes.length;) {
      const part = bytes.subarray(at, at + BUFFER_BYTES - this.buffered);
      this.buffer.set(part, this.buffered);
      this.buffered += part.length;
      at += part.length;
      if (this.buffered === BUFFER_BYTES) this.flush();
    }
  }

  finish(): void {
    this.flush();
    this.close();
  }

  close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
  }

  private flush(): void {
    try {
      for (let at = 0; at < this.buffered;)
        at += writeSync(this.descriptor as number, this.buffer, at, this.buffered - at);
    } catch (error) {
      throw fileError('write', this.name, error);
    }
    this.buffered = 0;
  }
}
