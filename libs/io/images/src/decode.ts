import { closeSync, openSync } from 'node:fs';
import { InputError, messageOf, RunError } from '@scantwin/diagnostics';
import { fileError } from '@scantwin/files';
import type { Page } from '@scantwin/sensor';
import { withBytesOf } from './byte-reader';
import { IMAGE_LIMITS } from './image-source';
import { type Glass, pageSize } from './page-size';
import { pngChunkData, type Resolution, statedResolution } from './resolution';
import { borrowPage, type LentPage } from './row-file';
import { loadSharp } from './sharp';
import { hasOtherChannels, readTiffTags, unsupportedKind } from './tiff-tags';

export interface DecodedPage extends Page {
  /** Upright, before any scaling. */
  readonly sourceWidth: number;
  readonly sourceHeight: number;
  readonly dpi: Resolution | undefined;
  readonly sourcePages: number;
  readonly lent: LentPage;
  close(): void;
}

/** libvips's own format is this header, and then the rows as they are. */
export const VIPS_HEADER_BYTES = 64;

const unsupported = (name: string, kind: string): InputError =>
  new InputError(
    `${name} is a kind of image that is not supported (${kind}). Save it as grey or RGB, with 8 or 16 bits a sample`,
  );

/** sharp does not count an animated PNG's frames. */
function pngFrames(file: string): number {
  return withBytesOf(file, (read) => {
    const at = pngChunkData(read, 'acTL');
    return at === undefined ? 1 : read(at, 4).readUInt32BE();
  });
}

function unreadable(name: string, error: unknown): Error {
  const cause = messageOf(error).split('\n')[0];
  if (error instanceof InputError) return error;
  if (/no space left|quota exceeded|unable to write|write (error|failed)/i.test(messageOf(error)))
    return fileError('unpack', name, { code: 'ENOSPC' });
  // The machine is to blame, so a job is worth another attempt.
  if (/out of memory|insufficient memory|cannot allocate|too many open files/i.test(messageOf(error)))
    return new RunError(`cannot unpack ${name}: ${cause}`, { cause: error });
  if (
    /unsupported (?!image format|marker)|not (supported|implemented|configured)|unknown photometric/i.test(
      messageOf(error),
    )
  )
    return unsupported(name, cause);
  return new InputError(`${name} is damaged or cut short (${cause})`);
}

/** Decodes an image to upright sRGB over white, in `spool`. The page stays readable after that file is deleted. */
export async function decodePage(
  file: string,
  name: string,
  maxWidth: number,
  spool: string,
  glass?: Glass,
): Promise<DecodedPage> {
  const sharp = await loadSharp();
  try {
    const tags = withBytesOf(file, readTiffTags);
    const kind = unsupportedKind(tags);
    if (kind) throw unsupported(name, `a TIFF with ${kind}`);
    let image = sharp(file, { failOn: 'error', limitInputPixels: false, autoOrient: true });
    const {
      autoOrient: source,
      depth,
      hasProfile,
      space,
      format,
      exif,
      pages,
      orientation = 1,
    } = await image.metadata();
    if (source.width * source.height > IMAGE_LIMITS.pixels) {
      throw new InputError(
        `${name} is ${source.width} × ${source.height} pixels, over the limit of ${IMAGE_LIMITS.pixels / 1e6} million`,
      );
    }
    const stated = withBytesOf(file, (read) => statedResolution(read, format, exif));
    // EXIF orientations 5 to 8 swap the axes.
    const upright = stated && orientation >= 5 ? { x: stated.y, y: stated.x } : stated;
    const { width, height, dpi } = pageSize(name, source, upright, maxWidth, glass);
    const isResized = width !== source.width || height !== source.height;
    if (height > IMAGE_LIMITS.rows)
      throw new InputError(`${name} has ${height} rows, over the limit of ${IMAGE_LIMITS.rows}`);

    const isDeep = depth === 'ushort' && space !== 'cmyk';
    const colourspace = isDeep ? 'rgb16' : 'srgb';
    // sharp takes any extra channel for alpha, and the fourth byte of packed Lab too.
    const hasFalseAlpha = hasOtherChannels(tags) || space === 'lab';
    if (!hasFalseAlpha) image.flatten({ background: '#ffffff' });
    // On packed Lab, `removeAlpha` never returns. The change of colour space drops that byte.
    else if (space !== 'lab') image.removeAlpha();
    image.toColourspace(colourspace);
    // sharp takes 16-bit images that have a profile to Display P3, and leaves them there unless told otherwise.
    if (isDeep && hasProfile) image.withIccProfile('srgb');
    if (isResized && hasFalseAlpha) {
      // Scaling weighs the colours by alpha, so the channel goes in a pass of its own.
      const unscaled = `${spool}.unscaled.v`;
      await image.toFile(unscaled);
      image = sharp(unscaled, { limitInputPixels: false, ignoreIcc: true }).toColourspace(colourspace);
    }
    if (isResized) image.resize(width, height, { fit: 'fill' });
    await image.toFile(spool);

    const sourcePages = format === 'png' ? pngFrames(file) : (pages ?? 1);
    const descriptor = openSync(spool, 'r');
    const bitsPerChannel = isDeep ? 16 : 8;
    const lent: LentPage = { descriptor, headerBytes: VIPS_HEADER_BYTES, width, height, bitsPerChannel };
    return {
      ...borrowPage(lent),
      sourceWidth: source.width,
      sourceHeight: source.height,
      dpi,
      sourcePages,
      lent,
      close: () => closeSync(descriptor),
    };
  } catch (error) {
    throw unreadable(name, error);
  }
}
