import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { temporaryFolder } from '@scantwin/files';
import { decodePage, VIPS_HEADER_BYTES } from '@scantwin/images';

/** Uncompressed rows in a file. It stays readable after the file is deleted. */
export class Raster {
  private readonly descriptor: number;
  private readonly start: number;

  /** Without `start`, the rows end where the file does, as a scan's raw.tiff has them. */
  constructor(
    file: string,
    private readonly rowBytes: number,
    rows: number,
    start?: number,
  ) {
    this.descriptor = openSync(file, 'r');
    this.start = start ?? fstatSync(this.descriptor).size - rowBytes * rows;
  }

  /** Any image as upright 8-bit sRGB over white, at this size. */
  static async decode(file: string, width: number, height: number): Promise<Raster> {
    const { default: sharp } = await import('sharp');
    const folder = temporaryFolder(tmpdir());
    try {
      const spool = path.join(folder.path, 'rows.v');
      const decoded = path.join(folder.path, 'page.v');
      // As the board reads it, so that the view shows the page that was scanned.
      const page = await decodePage(file, 'the image', width, decoded);
      page.close();
      await sharp(decoded, { limitInputPixels: false, ignoreIcc: true })
        .resize(width, height, { fit: 'fill' })
        .toColourspace('srgb')
        .toFile(spool);
      return new Raster(spool, 3 * width, height, VIPS_HEADER_BYTES);
    } finally {
      folder.remove();
    }
  }

  row(index: number): Buffer {
    const bytes = Buffer.alloc(this.rowBytes);
    readSync(this.descriptor, bytes, 0, bytes.length, this.start + index * this.rowBytes);
    return bytes;
  }

  close(): void {
    closeSync(this.descriptor);
  }
}
