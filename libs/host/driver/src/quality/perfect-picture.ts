import type { RasterShape } from '@scantwin/images';
import { srgbTables } from '@scantwin/kernels';
import type { Page } from '@scantwin/sensor';
import type { ScanWindow } from '../flatbed/window';
import { LIGHT, LUMINANCE } from './colour';

const WHITE = 255;
let encodeTable: Uint8Array | undefined;

/** The 8-bit picture that a flawless scanner would make of a page, a row at a time. Beyond the page is the white lid. */
export class PerfectPicture {
  private readonly encode = (encodeTable ??= srgbTables.encode8());
  private readonly isPixelForPixel: boolean;
  private readonly stored: Uint8Array;
  private readonly pageRgb: Uint8Array;
  private readonly columnLight: Float32Array;
  private readonly rgb: Uint8Array;
  private readonly grey: Uint8Array;

  constructor(
    private readonly page: Page,
    private readonly shape: Pick<RasterShape, 'width' | 'channels'>,
    private readonly window: ScanWindow,
  ) {
    const { left, top, pitch } = window;
    this.isPixelForPixel = left === 0 && top === 0 && pitch === 1 && shape.width === page.width;
    this.stored = new Uint8Array((3 * page.width * page.bitsPerChannel) / 8);
    this.pageRgb = page.bitsPerChannel === 8 ? this.stored : new Uint8Array(3 * page.width);
    this.columnLight = new Float32Array(3 * page.width);
    this.rgb = new Uint8Array(3 * shape.width);
    this.grey = new Uint8Array(shape.width);
  }

  /** Valid until the next call. */
  row(y: number): Uint8Array {
    const rgb = this.isPixelForPixel ? this.pageRow(y) : this.averagedRow(y);
    if (this.shape.channels === 3) return rgb;
    const { grey, encode } = this;
    const [red, green, blue] = LUMINANCE.map((weight) => weight * (encode.length - 1));
    for (let x = 0, n = 0; x < grey.length; x++, n += 3)
      grey[x] =
        encode[(red * LIGHT[rgb[n]] + green * LIGHT[rgb[n + 1]] + blue * LIGHT[rgb[n + 2]] + 0.5) | 0];
    return grey;
  }

  private pageRow(y: number): Uint8Array {
    const { page, stored, pageRgb } = this;
    if (y >= page.height) return pageRgb.fill(WHITE);
    page.readRow(y, stored);
    if (page.bitsPerChannel === 8) return stored;
    const deep = new Uint16Array(stored.buffer);
    for (let n = 0; n < deep.length; n++) pageRgb[n] = (deep[n] + 128) / 257;
    return pageRgb;
  }

  /** Each pixel is the mean light of the square that it covers. */
  private averagedRow(y: number): Uint8Array {
    const { columnLight, rgb, encode } = this;
    const { left, top, pitch } = this.window;
    const shareOf = (cell: number, from: number): number =>
      (Math.min(cell + 1, from + pitch) - Math.max(cell, from)) / pitch;
    columnLight.fill(0);
    const fromRow = top + y * pitch;
    for (let row = Math.floor(fromRow); row < fromRow + pitch; row++) {
      const share = shareOf(row, fromRow);
      const values = this.pageRow(row);
      for (let n = 0; n < values.length; n++) columnLight[n] += share * LIGHT[values[n]];
    }
    for (let n = 0; n < rgb.length; n++) {
      const from = left + Math.floor(n / 3) * pitch;
      let light = 0;
      for (let column = Math.floor(from); column < from + pitch; column++)
        light += shareOf(column, from) * (column < this.page.width ? columnLight[3 * column + (n % 3)] : 1);
      rgb[n] = encode[(Math.min(light, 1) * (encode.length - 1) + 0.5) | 0];
    }
    return rgb;
  }
}
