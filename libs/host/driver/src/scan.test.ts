import { createHash } from 'node:crypto';
import { describe, expect, it } from '@jest/globals';
import { openLocalBoard } from '@scantwin/board';
import { chipNamed, chipNames, resolveHardware } from '@scantwin/chips';
import { plainKernels } from '@scantwin/kernels';
import sharp from 'sharp';
import { scanPage } from './index';

const [WIDTH, HEIGHT] = [161, 60];

/** Smooth colour, with black strokes on white like text in its right third. */
const pixels = Uint8Array.from({ length: WIDTH * HEIGHT * 3 }, (_, n) => {
  const [x, y, colour] = [Math.floor(n / 3) % WIDTH, Math.floor(n / 3 / WIDTH), n % 3];
  if (x > 110) return x % 9 < 2 || y % 11 < 2 ? 0 : 255;
  return 128 + 120 * Math.sin(x / (7 + 3 * colour) + y / (5 + colour));
});
const png = (width, height) =>
  sharp(pixels.subarray(0, width * height * 3), { raw: { width, height, channels: 3 } })
    .png()
    .toBuffer();

async function scan(options, { blockSamples, kernels, width = WIDTH, height = HEIGHT } = {}) {
  const board = openLocalBoard(options, { kernels });
  const [raw, rows] = [[], []];
  const sink = {
    begin: () => undefined,
    rawRow: (bytes) => raw.push(bytes.slice()),
    scanRow: (bytes) => rows.push(bytes.slice()),
  };
  const report = await scanPage(
    board,
    { image: { bytes: await png(width, height), name: 'page' }, blockSamples },
    sink,
  ).finally(() => board.close());
  return { report, raw: raw.map((bytes) => new Uint16Array(bytes.buffer)), picture: Buffer.concat(rows) };
}

const toLinear = (code) =>
  code / 255 <= 0.04045 ? code / 255 / 12.92 : ((code / 255 + 0.055) / 1.055) ** 2.4;
const fromLinear = (light) => 255 * (light <= 0.0031308 ? 12.92 * light : 1.055 * light ** (1 / 2.4) - 0.055);
const grey = Array.from({ length: WIDTH * HEIGHT }, (_, n) =>
  fromLinear(
    [0.2126, 0.7152, 0.0722].reduce(
      (sum, weight, colour) => sum + weight * toLinear(pixels[3 * n + colour]),
      0,
    ),
  ),
);

function psnr(picture) {
  const expected = picture.length === grey.length ? grey : pixels;
  expect(picture.length).toBe(expected.length);
  return (
    10 *
    Math.log10(
      255 ** 2 / (picture.reduce((sum, value, n) => sum + (value - expected[n]) ** 2, 0) / picture.length),
    )
  );
}

/** ITU-R BT.601. */
function lumaPsnr(picture) {
  expect(picture.length).toBe(pixels.length);
  const squares = grey.map(
    (_, n) =>
      [0.299, 0.587, 0.114].reduce(
        (sum, weight, c) => sum + weight * (picture[3 * n + c] - pixels[3 * n + c]),
        0,
      ) ** 2,
  );
  return 10 * Math.log10((255 ** 2 * squares.length) / squares.reduce((sum, square) => sum + square));
}

const mistakesOf = (report) => report.diagnostics.filter(({ severity }) => severity !== 'info');
const presets = chipNames.flatMap((chip) =>
  Object.keys(chipNamed(chip).presets).map((preset) => [chip, preset]),
);

describe('the reference driver', () => {
  it('gives the page back at 40 dB on an ideal board', async () => {
    expect(psnr((await scan({ ideal: true })).picture)).toBeGreaterThan(40);
  });

  it.each(presets)(
    'scans through the %s, preset %s, at 28 dB (24 dB of luma through a mosaic) and with nothing to report',
    async (chip, preset) => {
      const { picture, report } = await scan({ chip, preset, seed: 5 });
      expect(mistakesOf(report)).toEqual([]);
      const described = chipNamed(chip);
      if (resolveHardware(described, described.presets[preset].board).sensor.mosaic)
        expect(lumaPsnr(picture)).toBeGreaterThan(24);
      else expect(psnr(picture)).toBeGreaterThan(28);
    },
  );

  it('demosaics for any chip, by the profile alone', async () => {
    const board = { sensor: 'area-bayer', clock: { hz: 22.5e6 }, wiring: { outputs: ['G'] } };
    expect(lumaPsnr((await scan({ board })).picture)).toBeGreaterThan(24);
  });

  it("follows a board file's wiring, buffers and delays", async () => {
    const slow = (pin) => ({ pin, inverted: true, delayNs: 21 });
    const wiring = {
      transfer: slow('SH4'),
      phi1: slow('PHIB2'),
      phi2: slow('PHIC1'),
      reset: slow('CP'),
      clamp: slow('PHIA1'),
      outputs: ['B', 'R', 'G'],
    };
    const { picture, report } = await scan({ board: { wiring } });
    expect(mistakesOf(report)).toEqual([]);
    expect(psnr(picture)).toBeGreaterThan(28);
  });

  it('scans a page one pixel wide', async () => {
    const { picture } = await scan({ ideal: true }, { width: 1, height: 5 });
    expect([...picture]).toEqual([...pixels.subarray(0, 15)]);
  });

  it('gives the same bytes at any block size and with either kernels, and others for another seed', async () => {
    const { report, raw } = await scan({ seed: 3 });
    expect(report.rawSha256).toBe(
      raw.reduce((hash, row) => hash.update(row), createHash('sha256')).digest('hex'),
    );
    for (const how of [
      { blockSamples: 1 },
      { blockSamples: 120_000 },
      { blockSamples: 2 ** 20 },
      { kernels: plainKernels() },
    ]) {
      expect((await scan({ seed: 3 }, how)).report.rawSha256).toBe(report.rawSha256);
    }
    expect((await scan({ seed: 4 })).report.rawSha256).not.toBe(report.rawSha256);
  });

  it("leaves the lamp's fall-off, the streaks and the colour offset in the raw codes", async () => {
    const { raw } = await scan({ seed: 2 });
    const code = (line, pixel, colour) => raw[line][3 * (64 + pixel) + colour];
    const lid = (line, from) => Array.from({ length: 200 }, (_, n) => code(line, from + n, 1) - 2048);
    const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;
    // 1 − 0.35 × (2x − 1)², at x = 100 / 5400 against x = 2400 / 5400
    expect(mean(lid(0, 0)) / mean(lid(0, 2300))).toBeCloseTo(0.678, 1);
    // A streak is the same in every line: pixels differ far more from each other than from themselves.
    const rms = (a, b) => Math.sqrt(mean(a.map((value, n) => (value - b[n]) ** 2)));
    expect(rms(lid(0, 2300), lid(0, 2301))).toBeGreaterThan(4 * rms(lid(0, 2300), lid(1, 2300)));
    // Column 117 of the page is black from its first row.
    const firstDark = (colour) => raw.findIndex((_, line) => code(line, 2619 + 117, colour) < 12_000);
    expect([0, 1, 2].map(firstDark)).toEqual([0, 12, 24]);
  });
});
