import type { Sharp } from 'sharp';

/** A thumbnail fits in a square of this side. */
const SIDE_PIXELS = 800;

export interface Raster {
  readonly width: number;
  readonly height: number;
  readonly channels: 1 | 3;
}

const jpegOf = (image: Sharp): Promise<Uint8Array> =>
  image
    .resize(SIDE_PIXELS, SIDE_PIXELS, { fit: 'inside', withoutEnlargement: true })
    .jpeg({ quality: 85 })
    .toBuffer();

/** A place in a picture, as shares of its width and height. */
export interface Focus {
  readonly x: number;
  readonly y: number;
}

const CROP_PIXELS = 96;

/** A small square of an image that is known to be good, as a PNG: JPEG would hide its noise. */
export async function cropOf(file: string, focus: Focus = { x: 0.5, y: 0.5 }): Promise<Uint8Array> {
  const { default: open } = await import('sharp');
  const image = open(file, { limitInputPixels: false });
  const whole = await image.metadata();
  const [width, height] = [whole.width, whole.height].map((size) => Math.min(size, CROP_PIXELS));
  const left = Math.round(focus.x * (whole.width - width));
  const top = Math.round(focus.y * (whole.height - height));
  return image.extract({ left, top, width, height }).png().toBuffer();
}

/** A thumbnail and histograms of a picture that passes a row at a time, from an even grid of its pixels. */
export class PictureSampler {
  static readonly BINS = 256;
  readonly histograms: Uint32Array[];
  private readonly step: number;
  private readonly small: Raster;
  private readonly pixels: Uint8Array;
  private row = 0;

  /** `bits` is how many of each value's bits are in use. */
  constructor(
    { width, height, channels }: Raster,
    private readonly bits: number,
  ) {
    this.step = Math.ceil(Math.max(width, height) / (2 * SIDE_PIXELS));
    this.small = { width: Math.ceil(width / this.step), height: Math.ceil(height / this.step), channels };
    this.pixels = new Uint8Array(this.small.width * this.small.height * channels);
    this.histograms = Array.from({ length: channels }, () => new Uint32Array(PictureSampler.BINS));
  }

  add(values: Uint8Array | Uint16Array): void {
    const { step, pixels } = this;
    const { width, channels } = this.small;
    const y = this.row++ / step;
    if (!Number.isInteger(y)) return;
    const shift = this.bits - 8;
    this.histograms.forEach((histogram, channel) => {
      for (let x = 0; x < width; x++)
        histogram[
          (pixels[(y * width + x) * channels + channel] = values[x * step * channels + channel] >> shift)
        ]++;
    });
  }

  async thumbnail(): Promise<Uint8Array> {
    const { default: open } = await import('sharp');
    return jpegOf(open(this.pixels, { raw: this.small }));
  }
}
