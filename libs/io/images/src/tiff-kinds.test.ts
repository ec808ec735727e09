import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { afterAll, describe, expect, it } from '@jest/globals';
import sharp from 'sharp';
import { PageStore, tiffToPng } from '.';

const store = new PageStore(4);
const folder = mkdtempSync(path.join(tmpdir(), 'scantwin-kinds-'));
afterAll(() => {
  store.clear();
  rmSync(folder, { recursive: true });
});

const [WIDTH, HEIGHT] = [8, 4];
const RESOLUTION_TAGS = [282, 283];

/** A big-endian TIFF whose every pixel is `pixel`, with a directory for each of `pages`. */
function tiff(pixel, tags = {}, pages = 1) {
  const planes = tags[284]?.[0] === 2 ? pixel.map((value) => [value]) : [pixel];
  const strips = planes.map((plane) =>
    Buffer.from(
      Array(WIDTH * HEIGHT)
        .fill(plane)
        .flat(),
    ),
  );
  const entries = Object.entries({
    256: [WIDTH],
    257: [HEIGHT],
    258: pixel.map(() => 8),
    262: [pixel.length < 3 ? 1 : 2],
    273: strips.map((strip, n) => 8 + n * strip.length),
    277: [pixel.length],
    279: strips.map((strip) => strip.length),
    ...tags,
  });
  const file = Buffer.alloc(4096);
  file.write('MM\0*');
  Buffer.concat(strips).copy(file, 8);
  let [link, spare] = [4, 3000];
  for (let page = 0; page < pages; page++) {
    const directory = 1024 + 256 * page;
    file.writeUInt32BE(directory, link);
    file.writeUInt16BE(entries.length, directory);
    entries.forEach(([tag, values], n) => {
      const entry = directory + 2 + 12 * n;
      const isRational = RESOLUTION_TAGS.includes(Number(tag));
      const shorts = isRational ? [0, values[0], 0, 1] : values;
      file.writeUInt16BE(Number(tag), entry);
      file.writeUInt16BE(isRational ? 5 : 3, entry + 2);
      file.writeUInt32BE(values.length, entry + 4);
      const at = shorts.length > 2 ? (spare += 16) : entry + 8;
      if (shorts.length > 2) file.writeUInt32BE(at, entry + 8);
      shorts.forEach((value, k) => file.writeUInt16BE(value, at + 2 * k));
    });
    link = directory + 2 + 12 * entries.length;
  }
  return file;
}

async function load(bytes, maxWidth = 100) {
  const info = await store.load({ bytes: await bytes, name: 'x' }, maxWidth);
  const row = new Uint8Array(info.width * 6);
  store.page(info.id).readRow(info.height - 1, row);
  return { ...info, pixel: [...row.subarray(3 * info.width - 3, 3 * info.width)] };
}

describe('kinds of TIFF', () => {
  it.each([
    ['RGB and infrared', tiff([200, 120, 0, 0], { 338: [0] }), [200, 120, 0]],
    ['RGB and two other channels', tiff([200, 120, 0, 9, 0], { 338: [0, 0] }), [200, 120, 0]],
    ['planar RGB and infrared', tiff([200, 120, 0, 0], { 284: [2], 338: [0] }), [200, 120, 0]],
    ['grey and infrared', tiff([90, 0], { 338: [0] }), [90, 90, 90]],
    // 0.2 × colour + 0.8 × 255
    ['RGB and alpha', tiff([200, 120, 0, 51], { 338: [2] }), [244, 228, 204]],
    ['planar RGB and alpha', tiff([200, 120, 0, 51], { 284: [2], 338: [2] }), [244, 228, 204]],
    // L* = 50.2 is 18.6 % of white.
    ['Lab', tiff([128, 0, 0], { 262: [8] }), [119, 119, 119]],
  ])('reads %s, whole and scaled', async (_, bytes, expected) => {
    for (const maxWidth of [WIDTH, WIDTH / 2]) {
      const { pixel } = await load(bytes, maxWidth);
      pixel.forEach((value, channel) => expect(Math.abs(value - expected[channel])).toBeLessThanOrEqual(1));
    }
  });

  it.each([
    ['12 bits a sample', tiff([0], { 258: [12] })],
    ['signed samples', tiff([0], { 339: [2] })],
    ['planar alpha', tiff([90, 255], { 284: [2], 338: [2] })],
    ['both alpha and another', tiff([1, 2, 3, 4, 5], { 338: [0, 2] })],
    ['', tiff([0], { 259: [34712] })],
  ])('refuses a valid file as not supported: %s', async (kind, bytes) => {
    await expect(load(bytes)).rejects.toThrow(new RegExp(`not supported \\(.*${kind}`));
  });

  it('counts the pages', async () => {
    expect((await load(tiff([0], {}, 3))).sourcePages).toBe(3);
    expect((await load(tiff([0]))).sourcePages).toBe(1);
  });
});

describe('the resolution', () => {
  const grey = () => sharp({ create: { width: WIDTH, height: HEIGHT, channels: 3, background: '#888' } });

  it.each([
    ['a fax', () => tiff([0], { 282: [204], 283: [98] }), { x: 204, y: 98 }],
    ['a fax on its side', () => tiff([0], { 274: [6], 282: [204], 283: [98] }), { x: 98, y: 204 }],
    ['dots per centimetre', () => tiff([0], { 282: [100], 283: [100], 296: [3] }), { x: 254, y: 254 }],
    ['an aspect ratio alone', () => tiff([0], { 282: [100], 283: [100], 296: [1] }), undefined],
    ['a BigTIFF', () => grey().tiff({ bigtiff: true, xres: 10, yres: 10 }).toBuffer(), { x: 254, y: 254 }],
    ...['png', 'jpeg', 'webp'].flatMap((format) => [
      [format, () => grey().withMetadata({ density: 600 }).toFormat(format).toBuffer(), { x: 600, y: 600 }],
      [`a ${format} that states none`, () => grey().toFormat(format).toBuffer(), undefined],
    ]),
  ])('is read from %s', async (_, make, dpi) => {
    expect((await load(make())).dpi).toEqual(dpi ?? null);
  });

  it('falls with the scale', async () => {
    expect((await load(tiff([0], { 282: [600], 283: [600] }), WIDTH / 4)).dpi).toEqual({ x: 150, y: 150 });
  });

  it('is written to a PNG, or left out', async () => {
    const [from, to] = ['a.tiff', 'a.png'].map((name) => path.join(folder, name));
    writeFileSync(from, tiff([7]));
    await tiffToPng(from, to, { channels: 1, dpi: { x: 600, y: 300 } });
    expect((await sharp(to).metadata()).density).toBe(600);
    expect((await load(readFileSync(to))).dpi).toEqual({ x: 600, y: 300 });
    await tiffToPng(from, to, { channels: 1 });
    expect(readFileSync(to).includes('pHYs')).toBe(false);
    expect((await load(readFileSync(to))).pixel).toEqual([7, 7, 7]);
  });
});
