import { crc32, deflateSync } from 'node:zlib';
import { afterAll, describe, expect, it } from '@jest/globals';
import sharp from 'sharp';
import { PageStore } from '.';

const store = new PageStore(4);
afterAll(() => store.clear());

const flat = (background, width = 8, height = 4) =>
  sharp({ create: { width, height, channels: background.alpha === undefined ? 3 : 4, background } });
const orange = { r: 200, g: 120, b: 40 };

/** The page's first pixel on row `y`, on a scale of 255. */
async function load(bytes, y = 0, maxWidth = 5400) {
  const info = await store.load({ bytes: await bytes, name: 'x' }, maxWidth);
  const page = store.page(info.id);
  const row = new Uint8Array(page.width * 6);
  page.readRow(y, row);
  const pixel =
    page.bitsPerChannel === 8
      ? [...row.subarray(0, 3)]
      : [...new Uint16Array(row.buffer, 0, 3)].map((value) => value / 257);
  return { ...info, bits: page.bitsPerChannel, pixel };
}

function pngHeaderOnly(width, height) {
  const chunk = (type, data) => {
    const body = Buffer.concat([Buffer.from(type), data]);
    const word = (value) => Buffer.from(value.toString(16).padStart(8, '0'), 'hex');
    return Buffer.concat([word(data.length), body, word(crc32(body))]);
  };
  const header = Buffer.from([0, 0, 0, 0, 0, 0, 0, 0, 8, 2, 0, 0, 0]);
  header.writeUInt32BE(width, 0);
  header.writeUInt32BE(height, 4);
  return Buffer.concat([
    Buffer.from('89504e470d0a1a0a', 'hex'),
    chunk('IHDR', header),
    chunk('IDAT', deflateSync(Buffer.alloc(9))),
    chunk('IEND', Buffer.alloc(0)),
  ]);
}

describe('pages', () => {
  it.each([
    ['PNG', () => flat(orange).png(), [200, 120, 40], 0],
    ['palette PNG', () => flat(orange).png({ palette: true }), [200, 120, 40], 1],
    ['JPEG', () => flat(orange).jpeg({ quality: 98 }), [200, 120, 40], 2],
    ['WebP', () => flat(orange).webp({ lossless: true }), [200, 120, 40], 0],
    ['TIFF', () => flat(orange).tiff({ compression: 'lzw' }), [200, 120, 40], 0],
    ['16-bit PNG', () => flat(orange).toColourspace('rgb16').png(), [200, 120, 40], 1],
    ['grey', () => flat({ r: 90, g: 90, b: 90 }).toColourspace('b-w').png(), [90, 90, 90], 0],
    ['16-bit grey', () => flat({ r: 90, g: 90, b: 90 }).toColourspace('grey16').png(), [90, 90, 90], 1],
    // 0.25 × colour + 0.75 × 255
    ['alpha, over white', () => flat({ ...orange, alpha: 0.25 }).png(), [241, 221, 201], 1],
    [
      '16-bit alpha',
      () =>
        flat({ ...orange, alpha: 0.25 })
          .toColourspace('rgb16')
          .png(),
      [241, 221, 201],
      2,
    ],
    [
      'grey with alpha',
      () => flat({ r: 0, g: 0, b: 0, alpha: 0.25 }).toColourspace('b-w').png(),
      [191, 191, 191],
      1,
    ],
    ['Display P3', () => flat(orange).withIccProfile('p3').png(), [200, 120, 40], 2],
    [
      '16-bit with a profile',
      () => flat(orange).toColourspace('rgb16').withIccProfile('srgb').png(),
      undefined,
      2,
    ],
    [
      'CMYK',
      () => flat(orange).withIccProfile('cmyk').toColourspace('cmyk').jpeg({ quality: 98 }),
      [200, 120, 40],
      14,
    ],
  ])('reads %s as sRGB', async (_, make, expected, tolerance) => {
    const bytes = await make().toBuffer();
    // A file tagged as sRGB must come back with the numbers that it holds.
    const wanted = expected ?? [...(await sharp(bytes, { ignoreIcc: true }).raw().toBuffer()).subarray(0, 3)];
    const { pixel } = await load(bytes);
    pixel.forEach((value, channel) =>
      expect(Math.abs(value - wanted[channel])).toBeLessThanOrEqual(tolerance),
    );
  });

  it('keeps 16 bits', async () => {
    expect((await load(flat(orange).toColourspace('rgb16').png().toBuffer())).bits).toBe(16);
  });

  it('turns an image upright by its EXIF orientation', async () => {
    // Orientation 6 is a quarter turn clockwise, so the black left half becomes the top.
    const bytes = flat({ r: 0, g: 0, b: 0 }, 16, 8)
      .extend({ right: 16, background: '#fff' })
      .withMetadata({ orientation: 6 })
      .jpeg()
      .toBuffer();
    expect(await load(bytes, 0)).toMatchObject({ width: 8, height: 32, pixel: [0, 0, 0] });
    expect((await load(bytes, 31)).pixel).toEqual([255, 255, 255]);
  });

  it('scales a page down to the sensor, and never to nothing', async () => {
    expect(await load(flat(orange, 300, 90).png().toBuffer(), 0, 100)).toMatchObject({
      width: 100,
      height: 30,
      sourceWidth: 300,
    });
    expect(await load(flat(orange, 900, 1).png().toBuffer(), 0, 100)).toMatchObject({
      width: 100,
      height: 1,
    });
  });

  it.each(['png', 'jpeg', 'tiff', 'webp'])('refuses a truncated %s', async (format) => {
    const noisy = sharp({
      create: {
        width: 200,
        height: 200,
        channels: 3,
        background: '#888',
        noise: { type: 'gaussian', mean: 128, sigma: 30 },
      },
    });
    const bytes = await noisy.toFormat(format).toBuffer();
    await expect(load(bytes.subarray(0, bytes.length / 2))).rejects.toThrow('x is damaged or cut short');
  });

  it.each([
    ['is empty', Buffer.alloc(0)],
    [
      'is not a PNG, JPEG, TIFF or WebP',
      Buffer.from('<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>'),
    ],
    ['over the limit of 600 million', pngHeaderOnly(30_000, 30_000)],
    ['over the limit of 120000', pngHeaderOnly(10, 200_000)],
  ])('says that a file %s', async (message, bytes) => {
    await expect(load(bytes)).rejects.toMatchObject({
      name: 'InputError',
      message: expect.stringContaining(message),
    });
  });
});
