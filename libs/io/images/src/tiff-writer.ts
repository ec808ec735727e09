import { closeSync, openSync, writeSync } from 'node:fs';
import { InputError } from '@scantwin/diagnostics';
import { fileError } from '@scantwin/files';
import type { Resolution } from './resolution';

export interface RasterShape {
  readonly width: number;
  readonly height: number;
  readonly channels: 1 | 3;
  readonly bitsPerChannel: 8 | 16;
  readonly dpi?: Resolution;
}

const [SHORT, LONG] = [3, 4];
const ROWS_PER_STRIP = 16;
const BUFFER_BYTES = 1 << 20;

/** A baseline TIFF 6.0 header, for uncompressed strips that follow it at once. */
function header({ width, height, channels, bitsPerChannel }: RasterShape): Buffer {
  const rowBytes = (width * channels * bitsPerChannel) / 8;
  const strips = Array.from(
    { length: Math.ceil(height / ROWS_PER_STRIP) },
    (_, strip) => strip * ROWS_PER_STRIP,
  );
  const size = 256 + 8 * strips.length;
  if (size + rowBytes * height >= 2 ** 32)
    throw new InputError(`a picture of ${width} × ${height} is over TIFF's limit of 4 GiB`);
  const tags: [tag: number, type: number, values: number[]][] = [
    [256, LONG, [width]],
    [257, LONG, [height]],
    [258, SHORT, new Array<number>(channels).fill(bitsPerChannel)],
    [259, SHORT, [1]], // no compression
    [262, SHORT, [channels === 3 ? 2 : 1]], // RGB, or grey with black at zero
    [273, LONG, strips.map((row) => size + row * rowBytes)],
    [277, SHORT, [channels]],
    [278, LONG, [ROWS_PER_STRIP]],
    [279, LONG, strips.map((row) => Math.min(ROWS_PER_STRIP, height - row) * rowBytes)],
  ];
  const out = Buffer.alloc(size);
  out.write('II*\0\x08\0\0\0', 'latin1');
  let entry = out.writeUInt16LE(tags.length, 8);
  let overflow = entry + 12 * tags.length + 4;
  for (const [tag, type, values] of tags) {
    const valueBytes = type === SHORT ? 2 : 4;
    out.writeUInt16LE(tag, entry);
    out.writeUInt16LE(type, entry + 2);
    out.writeUInt32LE(values.length, entry + 4);
    let at = entry + 8;
    if (values.length * valueBytes > 4) {
      out.writeUInt32LE(overflow, at);
      at = overflow;
      overflow += values.length * valueBytes;
    }
    for (const value of values) at = out.writeUIntLE(value, at, valueBytes);
    entry += 12;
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
