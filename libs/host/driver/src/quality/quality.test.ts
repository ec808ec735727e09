import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { afterAll, describe, expect, it } from '@jest/globals';
import { describeBoard, openLocalBoard } from '@scantwin/board';
import { checkBoardFile } from '@scantwin/board-file';
import { psnr, testChart } from '@scantwin/images';
import { RandomSource, simdKernels } from '@scantwin/kernels';
import sharp from 'sharp';
import { parseFieldCodes, scanToFolder } from '..';
import { shadingOf } from '../shading';
import { Tally } from '../tally';
import { referenceQuality } from './references';
import { qualitySummary } from './summary';

const folder = mkdtempSync(path.join(tmpdir(), 'scantwin-quality-'));
afterAll(() => rmSync(folder, { recursive: true }));
const written = (name) => readFileSync(path.join(folder, name));

const flat = (background, width = 24, height = 12) =>
  sharp({ create: { width, height, channels: 3, background } });
const sensor = { activePixels: 96 };

async function scan(options, picture, set) {
  const board = openLocalBoard({ board: { sensor }, ...options });
  const image = picture.name ? picture : { name: 'page', bytes: await picture.png().toBuffer() };
  return scanToFolder(board, { image, set }, folder).finally(() => board.close());
}

describe("a scan's figures", () => {
  it('measures noise and non-uniformity that were put in the references', () => {
    const PIXELS = 4000;
    const tallyOf = (level, noiseLsbRms) => {
      const tally = new Tally(PIXELS, 36);
      const kernels = simdKernels();
      const noise = kernels.arena.reset().row(Float32Array, PIXELS);
      for (let row = 0; row < 36; row++) {
        new RandomSource(1, `noise ${noiseLsbRms}`).gaussian(kernels, noise, row);
        tally.add(Uint16Array.from(noise, (value, n) => Math.round(level(n) + noiseLsbRms * value)));
      }
      return tally;
    };
    const [dark, white] = [tallyOf(() => 1000, 20), tallyOf((n) => (n % 2 ? 40_000 : 42_000), 400)];
    expect(referenceQuality([shadingOf(dark, white)], 16)).toEqual({
      snrDb: expect.closeTo(40, 1),
      darkNoiseLsbRms: expect.closeTo(20, 0.5),
      nonUniformityRms: expect.closeTo(0.025, 3),
      // The noise of a mean of 36 rows.
      residualNonUniformityRms: expect.closeTo(0.01 / 6, 4),
    });
  });

  it('has the PSNR of the two files, the time of its lines, and a board that can be read back', async () => {
    const page = flat('#c87828').withMetadata({ density: 300 });
    const report = await scan({}, page);
    expect(report.quality.psnrDb).toBeCloseTo(
      await psnr(await page.png().toBuffer(), written('scan.png')),
      6,
    );
    expect((await sharp(written('scan.png')).metadata()).density).toBe(300);
    expect(JSON.parse(written('report.json')).quality).toEqual(report.quality);
    expect(describeBoard({ board: checkBoardFile(report.board) }).hardware).toMatchObject(
      describeBoard({ board: { sensor } }).hardware,
    );

    // Three channels share the clock, so a pixel takes three cycles. The SH interval is short.
    const readoutSeconds = (3 * report.rawWidth) / report.board.clock.hz;
    expect(report.timing.lineSeconds).toBeGreaterThan(readoutSeconds);
    expect(report.timing.pageSeconds).toBeCloseTo(report.rawHeight * report.timing.lineSeconds, 9);
  });

  it("has the line time that the host's own timing gives", async () => {
    const board = openLocalBoard({ chip: 'lm98501', board: { sensor, clock: { hz: 20e6 } } });
    const image = { name: 'page', bytes: await flat('#888').png().toBuffer() };
    const { timing } = await scanToFolder(board, { image, setUp: (host) => host.line(500) }, folder);
    await board.close();
    expect(timing.lineSeconds).toBeCloseTo(500 / 20e6, 10);
  });

  it('holds a flawless scan as numbers', async () => {
    const { quality } = await scan({ ideal: true }, flat('#fff'));
    expect(quality).toMatchObject({
      psnrDb: 100,
      snrDb: 100,
      darkNoiseLsbRms: 0,
      clippedShare: 0,
      saturatedShare: 0,
    });
  });

  it('counts the pixels that a gain set after calibration clips, on a chip that is locked', async () => {
    const board = { sensor, optics: { illuminanceLux: 60_000 } };
    const { quality, diagnostics } = await scan({ board }, flat('#fff'), { redPga: 255 });
    expect(quality.clippedShare).toBeCloseTo(1 / 3, 2);
    expect(quality.saturatedShare).toBe(0);
    expect(diagnostics.map(({ code }) => code)).not.toContain('locked-write');
  });

  it('counts the pixels that too much light saturates', async () => {
    // The lid, which is half of each line, and all of the few lines before and after the page.
    const board = { sensor, optics: { illuminanceLux: 1e6, blurPixelsRms: 0 } };
    const { quality, rawHeight } = await scan({ board }, flat('#000', 48, 200));
    expect(quality.saturatedShare).toBeCloseTo(1 - (0.5 * 200) / rawHeight, 1.7);
  });

  it("finds the lens's blur on the test chart", async () => {
    // The lens passes 1 − 2w(1 − cos 2πf), with w = 0.166 for 0.6 pixels. Times sin(πf) / πf, that is a half at 0.293.
    const board = { sensor: { activePixels: 1200 }, optics: { blurPixelsRms: 0.6, illuminanceLux: 8000 } };
    const { quality } = await scan({ board }, await testChart());
    expect(quality.mtf50CyclesPerPixel).toEqual({ x: expect.closeTo(0.293, 2), y: expect.closeTo(0.293, 2) });
    expect(quality.misregistrationPixels.y).toBeLessThan(0.05);
    expect(quality.colourErrorDeltaE.max).toBeLessThan(1);
  });

  it('sums up a chart that is too small for its edges by the colour error alone', async () => {
    const report = await scan({ board: { sensor: { activePixels: 48 } } }, await testChart());
    expect(qualitySummary(report).at(-1)).toMatch(/^Colour error [\d.]+ ΔE\.$/);
  });

  it.each([
    ['redPga', 'FIELD=CODE'],
    ['redPga=256', 'from 0 to 255'],
    ['redPgaa=1', 'redPga'],
    ['pllLocked=1', 'read-only'],
  ])('refuses the setting %s', (text, message) => {
    expect(() => parseFieldCodes('lm98722', [text])).toThrow(message);
  });
});

describe("an area sensor's frame", () => {
  const optics = { illuminanceLux: 20_000 };
  const pixelsOf = async (name) => [...(await sharp(written(name)).raw().toBuffer())];

  it.each(['default', 'cmyg'])('has no border, with preset %s', async (preset) => {
    const quiet = { ...sensor, prnuRms: 0, readNoiseVoltsRms: 0, transferEfficiency: 1 };
    await scan({ chip: 'lm98501', preset, board: { sensor: quiet, optics } }, flat('#404040', 23, 11));
    const errors = (await pixelsOf('scan.png')).map((value) => Math.abs(value - 0x40));
    expect(Math.max(...errors)).toBeLessThan(20);
  });

  it('darkens its top and bottom as its sides, and is corrected for that', async () => {
    const options = { chip: 'lm98501', ideal: true, board: { sensor, optics } };
    const { rawWidth } = await scan(options, flat('#fff', 96, 96));
    const raw = await sharp(written('raw.tiff')).toColourspace('grey16').raw({ depth: 'ushort' }).toBuffer();
    const light = (x, y) =>
      raw.readUInt16LE(2 * (y * rawWidth + 64 + x)) - raw.readUInt16LE(2 * (y * rawWidth + 30));
    // 47.5 of 48 pixels from the centre, a fall-off of 0.35 leaves 1 − 0.35 × (47.5 / 48)².
    const shares = [light(0, 48), light(48, 0), light(47, 95)].map((level) => level / light(48, 48));
    expect(shares).toEqual(Array(3).fill(expect.closeTo(0.657, 1.7)));
    expect(Math.min(...(await pixelsOf('scan.png')))).toBeGreaterThan(252);
  });
});
