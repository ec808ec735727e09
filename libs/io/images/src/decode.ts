import { InputError, messageOf, RunError } from '@scantwin/diagnostics';
import { fileError } from '@scantwin/files';
import type { Page } from '@scantwin/sensor';
import { IMAGE_LIMITS } from './image-source';
import { RowFile } from './row-file';
import { loadSharp } from './sharp';

export interface DecodedPage extends Page {
  /** Upright, before any scaling. */
  readonly sourceWidth: number;
  readonly sourceHeight: number;
  close(): void;
}

/** libvips's own format is this header, and then the rows as they are. */
const VIPS_HEADER_BYTES = 64;

function unreadable(name: string, error: unknown): Error {
  const cause = messageOf(error).split('\n')[0];
  if (error instanceof InputError) return error;
  if (/no space left|quota exceeded|unable to write|write (error|failed)/i.test(messageOf(error)))
    return fileError('unpack', name, { code: 'ENOSPC' });
  // The machine is to blame, so a job is worth another attempt.
  if (/out of memory|insufficient memory|cannot allocate|too many open files/i.test(messageOf(error)))
    return new RunError(`cannot unpack ${name}: ${cause}`, { cause: error });
  return new InputError(`${name} is damaged or cut short (${cause})`);
}

/** Decodes an image to upright sRGB over white, in `spool`. The page stays readable after that file is deleted. */
export async function decodePage(
  file: string,
  name: string,
  mostWidth: number,
  spool: string,
): Promise<DecodedPage> {
  const sharp = await loadSharp();
  try {
    const image = sharp(file, { failOn: 'error', limitInputPixels: false, autoOrient: true });
    const { autoOrient: source, depth, hasProfile, space } = await image.metadata();
    if (source.width * source.height > IMAGE_LIMITS.pixels) {
      throw new InputError(
        `${name} is ${source.width} × ${source.height} pixels, over the limit of ${IMAGE_LIMITS.pixels / 1e6} million`,
      );
    }
    const width = Math.min(source.width, mostWidth);
    const height = Math.max(1, Math.round((source.height * width) / source.width));
    if (height > IMAGE_LIMITS.rows)
      throw new InputError(`${name} has ${height} rows, over the limit of ${IMAGE_LIMITS.rows}`);

    const isDeep = depth === 'ushort' && space !== 'cmyk';
    image.flatten({ background: '#ffffff' }).toColourspace(isDeep ? 'rgb16' : 'srgb');
    // sharp takes 16-bit images that have a profile to Display P3, and leaves them there unless told otherwise.
    if (isDeep && hasProfile) image.withIccProfile('srgb');
    if (width < source.width) image.resize(width, height, { fit: 'fill' });
    await image.toFile(spool);

    const rows = new RowFile(spool, VIPS_HEADER_BYTES, width * (isDeep ? 6 : 3), height);
    return {
      width,
      height,
      sourceWidth: source.width,
      sourceHeight: source.height,
      bitsPerChannel: isDeep ? 16 : 8,
      readRow: (y, into) => into.set(rows.row(y)),
      close: () => rows.close(),
    };
  } catch (error) {
    throw unreadable(name, error);
  }
}
