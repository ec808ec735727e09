import { readSync } from 'node:fs';
import { RunError } from '@scantwin/diagnostics';
import type { Page } from '@scantwin/sensor';

const BAND_ROWS = 16;
/** Enough for the sensor's colour rows, which are over different parts of the page at once. */
const BANDS = 6;

/** A decoded page as plain data, for any thread of this process. It is valid until its owner closes the file. */
export interface LentPage extends Omit<Page, 'readRow'> {
  readonly descriptor: number;
  readonly headerBytes: number;
}

/** Rows of an open file, read a band at a time. */
class RowFile {
  private readonly bands: { index: number; bytes: Buffer }[] = [];

  constructor(
    private readonly descriptor: number,
    private readonly headerBytes: number,
    private readonly rowBytes: number,
    private readonly rows: number,
  ) {}

  /** Valid until the next call. */
  row(y: number): Uint8Array {
    const { rowBytes } = this;
    const index = Math.floor(y / BAND_ROWS);
    const band = (this.bands[index % BANDS] ??= {
      index: -1,
      bytes: Buffer.allocUnsafe(BAND_ROWS * rowBytes),
    });
    if (band.index !== index) {
      const length = Math.min(BAND_ROWS, this.rows - index * BAND_ROWS) * rowBytes;
      const read = readSync(
        this.descriptor,
        band.bytes,
        0,
        length,
        this.headerBytes + index * BAND_ROWS * rowBytes,
      );
      if (read !== length) throw new RunError(`row ${y} is missing from the page's temporary file`);
      band.index = index;
    }
    return band.bytes.subarray((y % BAND_ROWS) * rowBytes, ((y % BAND_ROWS) + 1) * rowBytes);
  }
}

export function borrowPage({ descriptor, headerBytes, width, height, bitsPerChannel }: LentPage): Page {
  const rows = new RowFile(descriptor, headerBytes, (3 * width * bitsPerChannel) / 8, height);
  return { width, height, bitsPerChannel, readRow: (y, into) => into.set(rows.row(y)) };
}
