import type { RasterShape } from '@scantwin/images';
import { srgbTables } from '@scantwin/kernels';
import type { Window } from './choice';

/** ITU-R BT.709. */
const LUMINANCE = [0.2126, 0.7152, 0.0722];

/** Makes a client's rows from the page's. A lower resolution is the mean light of each square of pixels. */
export class Frame {
  private readonly decode: Float32Array;
  private readonly encode: Uint8Array | Uint16Array;
  /** The light of the row that is being gathered, and how many of the page's rows are in it. */
  private readonly sums: Float32Array;
  private gathered = 0;
  private pageRow = 0;
  private rowsMade = 0;

  constructor(
    private readonly page: RasterShape,
    private readonly window: Window,
    private readonly channels: 1 | 3,
  ) {
    const isDeep = page.bitsPerChannel === 16;
    this.decode = isDeep ? srgbTables.decode16() : srgbTables.decode8();
    this.encode = isDeep ? srgbTables.encode16() : srgbTables.encode8();
    this.sums = new Float32Array(window.width * page.channels);
  }

  /** Takes the page's next row, and gives a row of the frame if that completes one. */
  add(bytes: Uint8Array): Uint8Array | undefined {
    const { page, window } = this;
    if (this.pageRow++ < window.top || this.rowsMade === window.height) return undefined;
    const sampleBytes = page.bitsPerChannel / 8;
    if (window.factor === 1 && page.channels === this.channels) {
      const from = window.left * page.channels * sampleBytes;
      this.rowsMade++;
      return bytes.slice(from, from + window.width * page.channels * sampleBytes);
    }
    this.gather(
      sampleBytes === 2 ? new Uint16Array(bytes.buffer, bytes.byteOffset, bytes.length / 2) : bytes,
    );
    return this.gathered === window.factor || this.pageRow === page.height ? this.finishRow() : undefined;
  }

  private gather(samples: Uint8Array | Uint16Array): void {
    const { sums, decode } = this;
    const { left, width, factor } = this.window;
    const { channels, width: pageWidth } = this.page;
    for (let x = 0; x < width; x++) {
      const from = left + x * factor;
      const to = Math.min(from + factor, pageWidth);
      for (let colour = 0; colour < channels; colour++) {
        let light = 0;
        for (let column = from; column < to; column++) light += decode[samples[column * channels + colour]];
        sums[x * channels + colour] += light / (to - from);
      }
    }
    this.gathered++;
  }

  private finishRow(): Uint8Array {
    const { sums, encode, channels, gathered } = this;
    const { width } = this.window;
    const row = new (this.page.bitsPerChannel === 16 ? Uint16Array : Uint8Array)(width * channels);
    for (let n = 0; n < row.length; n++) {
      let light: number;
      if (this.page.channels === channels) light = sums[n];
      else if (channels === 3) light = sums[Math.floor(n / 3)];
      else
        light = LUMINANCE[0] * sums[3 * n] + LUMINANCE[1] * sums[3 * n + 1] + LUMINANCE[2] * sums[3 * n + 2];
      row[n] = encode[Math.min(Math.round((65535 * light) / gathered), 65535)];
    }
    sums.fill(0);
    this.gathered = 0;
    this.rowsMade++;
    return new Uint8Array(row.buffer);
  }
}
