import { describe, expect, it } from '@jest/globals';
import { openLocalBoard } from '@scantwin/board';
import { prepareChain } from '@scantwin/driver';
import { armingFirst } from '@scantwin/host';
import { linear, pageOf, psnrAgainst, scanned, smallFlatbed, srgb } from './bench';

/** Diagonal waves of a few pixels: a slip of one row or column costs 15 dB. */
const waves = (x, y, colour) =>
  140 + 50 * Math.sin(0.7 * x + 0.9 * y) + 40 * Math.sin(0.11 * y - 0.07 * x + 2 * colour);

/** The mean light of each square of `pitch` pixels. */
const averaged = (pitch) => (x, y, colour) => {
  const overlap = (n, from) => Math.max(Math.min(n + 1, from + pitch) - Math.max(n, from), 0);
  let light = 0;
  for (let row = Math.floor(y * pitch); row < (y + 1) * pitch; row++)
    for (let column = Math.floor(x * pitch); column < (x + 1) * pitch; column++)
      light += overlap(row, y * pitch) * overlap(column, x * pitch) * linear(waves(column, row, colour));
  return srgb(light / pitch ** 2);
};

const image = await pageOf(72, 120, waves);

describe('the reference driver on a flatbed', () => {
  it.each([
    [600, 1],
    [400, 1],
    [300, 2],
    [200, 3],
    [150, 4],
    [75, 4],
  ])('scans at %i dpi, with %i rows to a line', async (dpi, rowsPerRound) => {
    const { report, rows } = await scanned(smallFlatbed(), { image, dpi });
    expect(report).toMatchObject({
      width: 0.12 * dpi,
      height: 0.2 * dpi,
      placement: { dpi, rowsPerRound },
      diagnostics: [],
    });
    expect(rows).toHaveLength(0.2 * dpi);
    expect(psnrAgainst(rows, averaged(600 / dpi))).toBeGreaterThan(38);
  });

  it.each([
    ['from behind home', { carriage: { startMm: -2 } }],
    ['from the far end', { carriage: { startMm: 380 } }],
    ['with a motor too slow for the lines', { carriage: { maxStepsPerSecond: 100_000 } }],
    ['with steps that do not divide a row', { carriage: { stepsPerInch: 1000 } }],
    ['with a dirty strip', { carriage: { specksPerSquareCm: 100 } }],
    ['with a buffer of 10 lines', { carriage: { bufferLines: 10 } }],
    ['with stagger', { sensor: { staggerLines: 4 } }],
    ['with segments', { sensor: { segmentOrder: [0, 2, 1, 3] } }],
    [
      'with stagger and segments, and no carriage',
      { sensor: { staggerLines: 6, segmentOrder: [1, 0] }, carriage: null },
    ],
  ])('gives the page %s', async (_, board) => {
    const { report, rows } = await scanned(smallFlatbed(board), { image });
    expect(report.diagnostics).toEqual([]);
    expect(psnrAgainst(rows, waves)).toBeGreaterThan(38);
  });

  it('leaves no seam: with no noise, pauses do not change a byte', async () => {
    const scan = (bufferLines) =>
      scanned({ ...smallFlatbed({ carriage: { bufferLines } }), ideal: true }, { image, dpi: 300 });
    const [whole, paused] = [await scan(0), await scan(16)];
    // 74 lines make five fills of the buffer: four more moves back, and four more forward.
    expect(paused.moves - whole.moves).toBe(8);
    expect(paused.report.rawSha256).toBe(whole.report.rawSha256);
  });

  it('scans an area', async () => {
    const area = { leftMm: 0.508, topMm: 2.54, widthMm: 1.27, heightMm: 2.032 };
    const { report, rows } = await scanned(smallFlatbed(), { image, dpi: 300, area });
    expect(report).toMatchObject({ width: 15, height: 24, diagnostics: [] });
    expect(psnrAgainst(rows, (x, y, colour) => averaged(2)(x + 6, y + 30, colour))).toBeGreaterThan(38);
  });

  it('sizes a page by its own resolution', async () => {
    const slope = (x, y) => 40 + 2 * x + 3 * y;
    const { report, rows } = await scanned(smallFlatbed(), {
      image: await pageOf(20, 30, slope, 150),
      dpi: 300,
    });
    expect(report).toMatchObject({ width: 40, height: 60, diagnostics: [] });
    expect(psnrAgainst(rows, (x, y) => slope(x / 2 - 0.25, y / 2 - 0.25))).toBeGreaterThan(38);
  });

  it('gives the same bytes at any block size', async () => {
    const scan = (blockSamples) =>
      scanned(smallFlatbed({ carriage: { bufferLines: 50 } }), { image, dpi: 400, blockSamples });
    expect(await scan(1)).toEqual(await scan(undefined));
  });

  it('waits for a cold lamp before it calibrates', async () => {
    const redGain = async (faults) =>
      (await prepareChain(armingFirst(openLocalBoard(smallFlatbed()), faults))).calibration.R.gain;
    // Half a second after it came on, this lamp has 1 − 0.5 × e^−0.25 = 61 % of its light.
    const ratio = (await redGain([{ kind: 'lamp-warm-up', level: 0.5, seconds: 2 }])) / (await redGain([]));
    expect(Math.abs(ratio - 1)).toBeLessThan(0.03);
  });

  it.each([
    [smallFlatbed(), { dpi: 74 }, /75 to 600 dpi, not 74/],
    [smallFlatbed({ carriage: null }), { dpi: 300 }, /needs a board with a carriage/],
    [smallFlatbed(), { area: { leftMm: 0, topMm: 350, widthMm: 1, heightMm: 10 } }, /lie on the glass/],
    [smallFlatbed({ carriage: { pageMm: 5 } }), {}, /beyond the bed: at 600 dpi it is 3.0 × 5.1 mm/],
  ])('refuses what it cannot scan (%#)', async (board, options, reason) => {
    await expect(scanned(board, { image, ...options })).rejects.toThrow(reason);
  });

  it("refuses a page wider than the glass, unless its resolution is only a screen's", async () => {
    const board = openLocalBoard(smallFlatbed());
    await expect(board.loadPage(await pageOf(60, 10, waves, 300))).rejects.toThrow(/beyond the bed/);
    expect(await board.loadPage(await pageOf(60, 10, waves, 72))).toMatchObject({ width: 60, height: 10 });
    await board.close();
  });
});
