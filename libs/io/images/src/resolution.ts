import type { ByteReader } from './byte-reader';
import { readTiffTags, type TiffTags } from './tiff-tags';

/** Dots per inch, along a row and down the page. */
export interface Resolution {
  readonly x: number;
  readonly y: number;
}

export const METRES_PER_INCH = 0.0254;
const CM_PER_INCH = 2.54;
/** libvips writes one pixel a millimetre where it knows none, and other programs one an inch. */
const MAX_PLACEHOLDER_DPI = 25.5;
const MAX_DPI = 1e6;

function resolution(x: number, y: number, unitsPerInch: number | undefined): Resolution | undefined {
  if (!unitsPerInch) return undefined;
  // Whole dots per metre cannot hold 600 dpi: they give 599.9988.
  const [dpiX, dpiY] = [x, y].map((dots) => {
    const dpi = dots * unitsPerInch;
    return Math.abs(dpi - Math.round(dpi)) < METRES_PER_INCH ? Math.round(dpi) : dpi;
  });
  const isReal = [dpiX, dpiY].every((dpi) => dpi > MAX_PLACEHOLDER_DPI && dpi < MAX_DPI);
  return isReal ? { x: dpiX, y: dpiY } : undefined;
}

function ofTags({
  xResolution = [],
  yResolution = xResolution,
  resolutionUnit = [2],
}: TiffTags): Resolution | undefined {
  return resolution(xResolution[0], yResolution[0], { 2: 1, 3: CM_PER_INCH }[resolutionUnit[0]]);
}

/** Where the data of a PNG's chunk starts, if it comes before the pixels. */
export function pngChunkData(read: ByteReader, type: string): number | undefined {
  for (let at = 8; ;) {
    const head = read(at, 8);
    const found = head.toString('latin1', 4);
    if (head.length < 8 || found === 'IDAT') return undefined;
    if (found === type) return at + 8;
    at += 12 + head.readUInt32BE(0);
  }
}

function ofPng(read: ByteReader): Resolution | undefined {
  const at = pngChunkData(read, 'pHYs');
  const data = at === undefined ? undefined : read(at, 9);
  const isMetric = data?.[8] === 1;
  return isMetric ? resolution(data.readUInt32BE(0), data.readUInt32BE(4), METRES_PER_INCH) : undefined;
}

function ofJfif(read: ByteReader): Resolution | undefined {
  const head = read(0, 18);
  if (head.length < 18 || head.toString('latin1', 6, 11) !== 'JFIF\0') return undefined;
  return resolution(head.readUInt16BE(14), head.readUInt16BE(16), { 1: 1, 2: CM_PER_INCH }[head[13]]);
}

function ofExif(exif: Buffer): Resolution | undefined {
  const block = exif.subarray(exif.toString('latin1', 0, 4) === 'Exif' ? 6 : 0);
  return ofTags(readTiffTags((position, length) => block.subarray(position, position + length)));
}

/** The resolution that a file states. sharp's `density` will not do: it has one axis, and is 72 where none is stated. */
export function statedResolution(read: ByteReader, format: string, exif?: Buffer): Resolution | undefined {
  if (format === 'tiff') return ofTags(readTiffTags(read));
  return (format === 'png' ? ofPng(read) : ofJfif(read)) ?? (exif && ofExif(exif));
}
