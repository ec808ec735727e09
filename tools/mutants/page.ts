import type { ImageSource } from '@scantwin/images';
import sharp from 'sharp';

/** The page is as wide as the sensor. The width divides by every number of outputs, and by every tile of filters. */
export const WIDTH = 96;
const HEIGHT = 12;

/** A picture is ruined if it is under this against the page, and also this much worse than the unmutated scan. */
export const RUINED = { underDb: 30, lossDb: 6 };
/** A picture is good if it loses no more than this. */
const GOOD_LOSS_DB = 1;

export type Picture = 'good' | 'degraded' | 'ruined';

/** Waves from black to white, in both directions and different in each colour, so that a shift or a swap shows. */
const colourPixels = Uint8Array.from({ length: WIDTH * HEIGHT * 3 }, (_, n) => {
  const [x, y, colour] = [Math.floor(n / 3) % WIDTH, Math.floor(n / 3 / WIDTH), n % 3];
  const light = 0.5 + 0.42 * Math.sin(x / 4 + y / 3) + 0.14 * Math.sin(x / 14 + 2.1 * colour);
  // Only the middle rows reach black. A complementary mosaic is so noisy there that more would leave it no good picture.
  const depth = 0.3 + 0.7 * Math.sin((Math.PI * (y + 0.5)) / HEIGHT) ** 4;
  return Math.round(255 * Math.min(Math.max(1 - depth * (1 - light), 0), 1));
});

const toLinear = (code: number): number =>
  code <= 10 ? code / 255 / 12.92 : ((code / 255 + 0.055) / 1.055) ** 2.4;
const fromLinear = (light: number): number =>
  255 * (light <= 0.0031308 ? 12.92 * light : 1.055 * light ** (1 / 2.4) - 0.055);

/** ITU-R BT.709. */
const greyPixels = Array.from({ length: WIDTH * HEIGHT }, (_, n) =>
  fromLinear(
    [0.2126, 0.7152, 0.0722].reduce((sum, share, c) => sum + share * toLinear(colourPixels[3 * n + c]), 0),
  ),
);

export const pageImage = async (): Promise<ImageSource> => ({
  name: 'the page',
  bytes: await sharp(colourPixels, { raw: { width: WIDTH, height: HEIGHT, channels: 3 } })
    .png()
    .toBuffer(),
});

/** Of a developed picture, grey or in colour, against the page. */
export function psnrDbOf(picture: Uint8Array): number {
  const page = picture.length === greyPixels.length ? greyPixels : colourPixels;
  const squares = picture.reduce((sum, value, n) => sum + (value - page[n]) ** 2, 0);
  return 10 * Math.log10((255 ** 2 * picture.length) / squares);
}

export function judge(psnrDb: number, unmutatedDb: number): Picture {
  if (psnrDb >= unmutatedDb - GOOD_LOSS_DB) return 'good';
  return psnrDb < Math.min(RUINED.underDb, unmutatedDb - RUINED.lossDb) ? 'ruined' : 'degraded';
}
