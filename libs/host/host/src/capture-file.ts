import { closeSync, openSync, readSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { inputsOnBoard, positionOfName } from '@scantwin/chips';
import { InputError } from '@scantwin/diagnostics';
import { fileError, Staging } from '@scantwin/files';
import { TiffWriter } from '@scantwin/images';
import { workspace } from '@scantwin/kernels';
import { receive } from '@scantwin/link';
import type { Host } from './host';

export interface CapturedFile {
  /** The file's inputs: as red, green and blue if there are three, or else side by side from the left. */
  readonly inputs: readonly string[];
  readonly width: number;
  /** The lines that came. If none did, there is no file. */
  readonly height: number;
}

/** The lines that have been put aside: each is its length in pixels, in 32 bits, and then each input's codes. */
interface Spooled {
  inputs: readonly string[];
  longestPixels: number;
  lines: number;
}

const bytesOf = ({ buffer, byteOffset, byteLength }: Uint16Array | Uint32Array): Uint8Array =>
  new Uint8Array(buffer, byteOffset, byteLength);

/** A TIFF starts with its size, which is known only at the end: lines may be lost, or differ in length. */
async function spool(host: Host, lines: number, descriptor: number): Promise<Spooled> {
  const spooled: Spooled = { inputs: [], longestPixels: 0, lines: 0 };
  const space = workspace();
  const rank = (input: string): number => inputsOnBoard(host.chip, host.board.info.hardware).indexOf(input);
  for await (const block of host.listen(lines)) {
    const { inputs } = block.format;
    if (spooled.lines === 0) spooled.inputs = inputs.toSorted((a, b) => rank(a) - rank(b));
    if (positionOfName(inputs[0]) !== positionOfName(spooled.inputs[0]))
      throw new InputError("a file holds one chip's link: select that chip first");
    for (const { codes } of receive(block, space)) {
      const pixels = codes[0].length;
      writeFileSync(descriptor, bytesOf(Uint32Array.of(pixels)));
      for (const input of spooled.inputs)
        writeFileSync(descriptor, bytesOf(codes[inputs.indexOf(input)] ?? new Uint16Array(pixels)));
      spooled.longestPixels = Math.max(spooled.longestPixels, pixels);
      spooled.lines++;
    }
  }
  return spooled;
}

function copyRows({ inputs, longestPixels, lines }: Spooled, descriptor: number, tiff: TiffWriter): void {
  const [inputStep, pixelStep] = inputs.length === 3 ? [1, 3] : [longestPixels, 1];
  const [length, codes] = [new Uint32Array(1), new Uint16Array(longestPixels * inputs.length)];
  const row = new Uint16Array(codes.length);
  for (let line = 0, position = 0; line < lines; line++) {
    position += readSync(descriptor, length, 0, length.byteLength, position);
    const [pixels] = length;
    position += readSync(descriptor, codes, 0, 2 * pixels * inputs.length, position);
    row.fill(0);
    for (let input = 0; input < inputs.length; input++)
      for (let pixel = 0; pixel < pixels; pixel++)
        row[input * inputStep + pixel * pixelStep] = codes[input * pixels + pixel];
    tiff.add(bytesOf(row));
  }
  tiff.finish();
}

/** Writes the codes of `lines` lines as a 16-bit TIFF, a row for each line, in flat memory. @internal */
export async function captureToFile(host: Host, lines: number, file: string): Promise<CapturedFile> {
  if (!/\.tiff?$/i.test(file))
    throw new InputError(`a capture's file is a TIFF, so its name must end in .tiff, unlike "${file}"`);
  const name = path.basename(file);
  const staging = new Staging(path.dirname(file));
  let descriptor: number | undefined;
  let tiff: TiffWriter | undefined;
  try {
    descriptor = openSync(staging.path('lines'), 'w+');
    const spooled = await spool(host, lines, descriptor);
    const { inputs, longestPixels, lines: height } = spooled;
    const channels = inputs.length === 3 ? 3 : 1;
    const width = (longestPixels * inputs.length) / channels;
    if (width === 0) return { inputs, width, height: 0 };
    tiff = new TiffWriter(staging.path(name), { width, height, channels, bitsPerChannel: 16 }, file);
    copyRows(spooled, descriptor, tiff);
    staging.publish([name]);
    return { inputs, width, height };
  } catch (error) {
    throw fileError('write', file, error);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
    tiff?.close();
    staging.discard();
  }
}
