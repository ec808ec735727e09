import { describe, expect, it } from '@jest/globals';
import { describeBoard, openLocalBoard } from '@scantwin/board';
import { chipNames, presetNamed } from '@scantwin/chips';
import { observed } from '@scantwin/host';
import sharp from 'sharp';
import { scanPage, SerialFirmwarePort } from './index';

const [WIDTH, HEIGHT] = [48, 12];
const page = (channels) =>
  Uint8Array.from({ length: WIDTH * HEIGHT * channels }, (_, n) => {
    const pixel = Math.floor(n / channels);
    return 140 + 90 * Math.sin((pixel % WIDTH) / 5 + Math.floor(pixel / WIDTH) / 7);
  });
const bytes = await sharp(page(3), { raw: { width: WIDTH, height: HEIGHT, channels: 3 } })
  .png()
  .toBuffer();

/** Linear sensors: a mosaic smears the lid into so small a page. */
const boards = chipNames.map((chip) => ({ chip, preset: chip === 'lm98501' ? 'mono' : 'default' }));

/** `setUp` gets a port and the preset's firmware. */
async function scan(options, setUp) {
  const [rows, kinds] = [[], new Set()];
  const board = observed(openLocalBoard(options), { performed: ({ kind }) => kinds.add(kind) });
  const report = await scanPage(
    board,
    {
      image: { bytes, name: 'page' },
      async setUp(host) {
        await setUp(new SerialFirmwarePort(host), presetNamed(host.chip, board.info.preset));
        kinds.clear();
      },
    },
    { begin: () => undefined, rawRow: () => undefined, scanRow: (row) => rows.push(row.slice()) },
  ).finally(() => board.close());
  const picture = Buffer.concat(rows);
  const wanted = page(picture.length / (WIDTH * HEIGHT));
  const squares = picture.reduce((sum, value, n) => sum + (value - wanted[n]) ** 2, 0);
  return {
    picture,
    kinds: [...kinds].sort(),
    psnrDb: 10 * Math.log10((255 ** 2 * picture.length) / squares),
    mistakes: report.diagnostics.filter(({ severity }) => severity !== 'info').map(({ code }) => code),
  };
}

/** The default firmware, with some fields changed before the chip is locked, and a calibration that has only begun. */
const lm98722With = (fields) => async (port, preset) => {
  const write = port.write.bind(port);
  port.write = async (values) => {
    if (values.lock) await write(fields);
    await write(values);
  };
  await preset.bringUp(port);
  await port.skip(120);
  await port.write({ calibrate: true });
};

describe('a scan with a chip that another host has set up', () => {
  it.each(boards)('gives the page on the $chip, and sends no frame', async (options) => {
    const { psnrDb, mistakes, kinds } = await scan(options, async (port, preset) => {
      await preset.bringUp(port);
      await preset.calibrate(port);
    });
    expect(kinds).toEqual(['input', 'inspect', 'skip']);
    expect(mistakes).toEqual([]);
    expect(psnrDb).toBeGreaterThan(28);
  });

  it('waits for the calibration, and follows the order of the colours and the scrambler', async () => {
    const { psnrDb, mistakes } = await scan({}, lm98722With({ colourOrder: 'reverse', scrambler: 'full' }));
    expect(mistakes).toEqual([]);
    expect(psnrDb).toBeGreaterThan(36);
  });

  it.each(boards)('gives a flat field, and the reason, if the $chip was never set up', async (options) => {
    const { picture, mistakes } = await scan({ ...options, ideal: true }, async () => undefined);
    expect(new Set(picture).size).toBe(1);
    expect(mistakes).toContain(options.chip === 'lm98722' ? 'not-running' : 'no-line-trigger');
  });

  it('follows a pixel of cable delay if the windows allow for it, and gives a shifted picture if not', async () => {
    // The windows are those of a board with no cable. One pixel at 15 MHz is 66.7 ns.
    const scanWith = (fields) =>
      scan({ board: { wiring: { outputDelayNs: 66.7 } } }, (port, preset) => {
        port.hardware = describeBoard({}).hardware;
        return lm98722With(fields)(port, preset);
      });
    const [allowed, ignored] = [await scanWith({ activeStart: 65, activeEnd: 5464 }), await scanWith({})];
    expect(allowed.mistakes).toEqual([]);
    expect(allowed.psnrDb).toBeGreaterThan(36);
    expect(ignored.mistakes).toContain('sample-timing');
    expect(ignored.psnrDb).toBeLessThan(26);
  });

  it('gives a wrong picture, and the reason, for a line that ends before the page', async () => {
    const { psnrDb, mistakes } = await scan({}, lm98722With({ lineLength: 2000 }));
    expect(mistakes).toContain('line-too-short');
    expect(psnrDb).toBeLessThan(10);
  });
});
