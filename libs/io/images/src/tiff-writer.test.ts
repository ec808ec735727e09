import { closeSync, mkdtempSync, openSync, readSync, rmSync, statSync, truncateSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { afterAll, expect, it } from '@jest/globals';
import sharp from 'sharp';
import { TiffWriter } from './tiff-writer';

const folder = mkdtempSync(path.join(tmpdir(), 'scantwin-tiff-'));
afterAll(() => rmSync(folder, { recursive: true }));

it.each([
  [20, 42],
  [150_000, 43], // 30,000 bytes a row make 4.5 GB, and 43 marks a BigTIFF
])('writes %d rows that libtiff reads, as version %d', async (height, version) => {
  const file = path.join(folder, `${height}.tiff`);
  const writer = new TiffWriter(file, { width: 10_000, height, channels: 3, bitsPerChannel: 8 });
  for (let row = 0; row < 20; row++) writer.add(new Uint8Array(30_000).fill(row));
  writer.finish();
  // The other rows are a hole, which takes no space.
  truncateSync(file, statSync(file).size + 30_000 * (height - 20));

  const [descriptor, start] = [openSync(file, 'r'), Buffer.alloc(4)];
  readSync(descriptor, start);
  closeSync(descriptor);
  expect(start.readUInt16LE(2)).toBe(version);
  const image = sharp(file, { limitInputPixels: false });
  expect(await image.metadata()).toMatchObject({ width: 10_000, height, channels: 3 });
  const pixels = await image.extract({ left: 9999, top: 15, width: 1, height: 2 }).raw().toBuffer();
  expect([...pixels]).toEqual([15, 15, 15, 16, 16, 16]);
});
