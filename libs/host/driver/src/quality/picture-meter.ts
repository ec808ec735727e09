import { PictureSampler } from '@scantwin/html';
import type { RasterShape } from '@scantwin/images';
import type { ChartMeter } from './chart-meter';
import type { PerfectPicture } from './perfect-picture';
import { type ChartQuality, decibels } from './quality';

/** This many squares of 8-bit differences fit a 32-bit sum, which is twice as fast as a floating one. */
const RUN_VALUES = 1 << 14;

function squaredError(first: Uint8Array, second: Uint8Array): number {
  let total = 0;
  for (let from = 0; from < first.length; from += RUN_VALUES) {
    const to = Math.min(from + RUN_VALUES, first.length);
    let sum = 0;
    for (let n = from; n < to; n++) {
      const error = first[n] - second[n];
      sum = (sum + Math.imul(error, error)) | 0;
    }
    total += sum;
  }
  return total;
}

/** Compares a scan's 8-bit rows with the page's as they pass. */
export class PictureMeter {
  /** Samples the perfect picture that the scan is compared with. */
  readonly pageSampler: PictureSampler;
  private rows = 0;
  private squares = 0;

  constructor(
    private readonly shape: RasterShape,
    private readonly perfect: PerfectPicture,
    private readonly chart?: ChartMeter,
  ) {
    this.pageSampler = new PictureSampler(shape, 8);
  }

  add(scanned: Uint8Array): void {
    const drawn = this.perfect.row(this.rows);
    this.squares += squaredError(scanned, drawn);
    this.pageSampler.add(drawn);
    this.chart?.add(this.rows, scanned, drawn);
    this.rows++;
  }

  quality(): { psnrDb: number } & ChartQuality {
    const values = this.rows * this.shape.width * this.shape.channels;
    return { psnrDb: decibels(255 ** 2, this.squares / values), ...this.chart?.quality() };
  }
}
