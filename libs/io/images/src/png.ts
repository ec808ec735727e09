import { loadSharp } from './sharp';

/** Noise leaves little for a deep search to find: past this level the time doubles for a few per cent. */
const COMPRESSION_LEVEL = 2;

export async function tiffToPng(tiff: string, png: string, channels: 1 | 3): Promise<void> {
  const sharp = await loadSharp();
  await sharp(tiff, { limitInputPixels: false })
    .toColourspace(channels === 1 ? 'b-w' : 'srgb')
    .png({ compressionLevel: COMPRESSION_LEVEL })
    .toFile(png);
}
