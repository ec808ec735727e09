import { open } from 'node:fs/promises';
import { crc32 } from 'node:zlib';
import { withBytesOf } from './byte-reader';
import { METRES_PER_INCH, pngChunkData, type Resolution } from './resolution';
import { loadSharp } from './sharp';

/** Noise leaves little for a deep search to find: past this level the time doubles for a few per cent. */
const COMPRESSION_LEVEL = 2;

/** A `pHYs` chunk's type and data. With no resolution, a blank comment of the same size. */
function resolutionChunk(dpi: Resolution | undefined): Buffer {
  if (!dpi) return Buffer.from('tEXtComment\0 ', 'latin1');
  const chunk = Buffer.from('pHYs\0\0\0\0\0\0\0\0\x01', 'latin1');
  chunk.writeUInt32BE(Math.round(dpi.x / METRES_PER_INCH), 4);
  chunk.writeUInt32BE(Math.round(dpi.y / METRES_PER_INCH), 8);
  return chunk;
}

/** libvips always writes a resolution, so its chunk is overwritten in place. */
async function setResolution(png: string, dpi: Resolution | undefined): Promise<void> {
  const data = withBytesOf(png, (read) => pngChunkData(read, 'pHYs'));
  if (data === undefined) return;
  const chunk = resolutionChunk(dpi);
  const checksum = Buffer.alloc(4);
  checksum.writeUInt32BE(crc32(chunk));
  const file = await open(png, 'r+');
  try {
    await file.writev([chunk, checksum], data - 4);
  } finally {
    await file.close();
  }
}

export async function tiffToPng(
  tiff: string,
  png: string,
  { channels, dpi }: { readonly channels: 1 | 3; readonly dpi?: Resolution },
): Promise<void> {
  const sharp = await loadSharp();
  await sharp(tiff, { limitInputPixels: false })
    .toColourspace(channels === 1 ? 'b-w' : 'srgb')
    .png({ compressionLevel: COMPRESSION_LEVEL })
    .toFile(png);
  await setResolution(png, dpi);
}
