import { closeSync, openSync, readSync } from 'node:fs';
import { RunError } from '@scantwin/diagnostics';

const BAND_ROWS = 16;
/** Enough for the sensor's colour rows, which are over different parts of the page at once. */
const BANDS = 6;

/** Rows of a file, read a band at a time. The file may be deleted once this has it open. */
export class RowFile {
  private readonly descriptor: number;
  private readonly bands: { index: number; bytes: Buffer }[] = [];

  constructor(
    file: string,
    private readonly headerBytes: number,
    private readonly rowBytes: number,
    private readonly rows: number,
  ) {
    this.descriptor = openSync(file, 'r');
  }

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

  close(): void {
    closeSync(this.descriptor);
  }
}
