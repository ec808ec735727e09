import { describe, expect, it } from '@jest/globals';
import { openLocalBoard } from '@scantwin/board';
import { chipNamed, resolveHardware } from '@scantwin/chips';
import { scanPage } from '@scantwin/driver';
import { plainKernels } from '@scantwin/kernels';
import { deviation, raised } from '../observe';
import { BAYER, nextCodes, poweredUp, scanning } from './bench';
import sharp from 'sharp';

const near = (codes) => codes.map((code) => expect.closeTo(code, -0.8));

async function tileOf(host) {
  return (await host.capture(2)).flatMap(({ codes }) => [...codes.VIN.subarray(100, 102)]);
}

describe('the LM98501 with an area CCD', () => {
  it('sees the mosaic, and balances it at the pixel rate', async () => {
    expect(await tileOf(await scanning())).toEqual(near([512, 256, 128, 512]));
    // 6 dB on red and 12 dB on blue.
    const host = await scanning({ ...BAYER, gain1: 48, gain2: 96 });
    expect(await tileOf(host)).toEqual(near([512, 511, 510, 512]));
    expect(raised(host)).toEqual([]);
  });

  it('takes dark signal away with ACLP', async () => {
    // 5000 V/s × 10 µs is 51 LSB.
    const host = await scanning({}, { board: { sensor: { darkVoltsPerSecond: 5000 } } });
    expect((await tileOf(host))[0]).toBeCloseTo(512, -0.8);
    await host.timing({ clampTo: 0 });
    expect((await tileOf(host))[0]).toBeCloseTo(563, -0.8);
  });

  it('gives each photosite its own response, the same in every frame', async () => {
    const mosaic = { filters: { G: [0, 1, 0] }, lines: ['G'], prnuRms: 0.05 };
    const host = await scanning({}, { ideal: false, board: { sensor: { mosaic } } });
    const frame = async () => {
      await host.input({ kind: 'white' });
      await host.skip(1);
      return (await host.capture(2)).map(({ codes }) => [...codes.VIN.subarray(64, 160)]);
    };
    const [[a, below], [again]] = [await frame(), await frame()];
    const apart = (other) => deviation(a.map((code, n) => code - other[n]));
    expect(apart(below)).toBeGreaterThan(4 * apart(again));
  });

  it('samples at the chosen edge of SHP and SHD, if the host drives them', async () => {
    const host = await scanning({ overrideEdge: 'falling' }, { board: { parts: { sampleOverride: 1 } } });
    await host.timing({ shpStop: 0.35, shdStop: 0.9 });
    expect([(await nextCodes(host))[100], raised(host)]).toEqual([expect.closeTo(512, -0.8), []]);
    await host.set({ overrideEdge: 'rising' });
    await host.skip(1);
    expect((await nextCodes(host))[100]).toBeLessThan(480);
    expect(raised(host)).toEqual(['sample-edges', 'sample-timing']);
  });

  it.each([
    ['cfa-setup', 'BOL one pixel late', BAYER, { bolFrom: 63 }],
    ['cfa-setup', 'BOL that ends early', BAYER, { bolTo: 100 }],
    ['cfa-setup', 'a length that is not stored less one', { ...BAYER, line0Length: 3 }, {}],
    ['line-window', 'ACLP on lit pixels', {}, { clampTo: 80 }],
    ['line-window', 'no BLKCLP for the loop', { autoBlack: true }, { blackTo: 0 }],
    ['line-window', 'BLKCLP on lit pixels', { autoBlack: true }, { blackTo: 80 }],
    ['input-select', 'AUX', { input: 'aux' }, {}],
    ['sample-edges', 'the other polarity with SHP and SHD tied high', { overrideEdge: 'falling' }, {}],
    ['powered-down', 'power-down', { powerDown: true }, {}],
    ['power-trim', 'a lowered bias', { adcFineBias: 0 }, {}],
    ['no-transfer-pulse', 'no SH interval', {}, { intervalPixels: 0 }],
  ])('reports %s for %s', async (code, _, fields, timing) => {
    const host = await scanning(fields);
    await host.timing(timing);
    await host.capture(2);
    expect(raised(host).filter((found) => found !== 'no-signal')).toEqual([code]);
  });

  it('may convert a signal on AUX IN, with no mistake', async () => {
    const host = await scanning({ input: 'aux' }, { board: { parts: { auxVolts: 0.25 } } });
    expect([(await nextCodes(host))[100], raised(host)]).toEqual([256, []]);
  });

  it('reports a CLK that is out of phase with the sensor, out of range or without lines', async () => {
    expect(raised(await scanning({}, { board: { parts: { clockDelayNs: 8 } } }))[0]).toBe('sample-timing');
    const host = poweredUp();
    await host.clock(31e6);
    expect([await host.capture(1), raised(host)]).toEqual([[], ['clock-range', 'no-line-trigger']]);
  });
});

describe("the LM98501's reference driver", () => {
  const COLOUR = [200, 120, 60];

  async function scan(options, { blockSamples, kernels } = {}) {
    const [r, g, b] = COLOUR;
    const bytes = await sharp({ create: { width: 31, height: 15, channels: 3, background: { r, g, b } } })
      .png()
      .toBuffer();
    const board = openLocalBoard({ ...options, chip: 'lm98501' }, { kernels });
    const [raw, rows] = [[], []];
    const sink = {
      begin: () => undefined,
      rawRow: (row) => raw.push(new Uint16Array(row.slice().buffer)),
      scanRow: (row) => rows.push([...row]),
    };
    const report = await scanPage(board, { image: { bytes, name: 'page' }, blockSamples }, sink).finally(() =>
      board.close(),
    );
    return { report, raw, rows };
  }

  it.each(['default', 'cmyg', 'example-a'])(
    'balances white and gives a colour back, with preset %s',
    async (preset) => {
      const { report, raw, rows } = await scan({ preset, ideal: true });
      expect(report.diagnostics).toEqual([]);
      const lid = raw.slice(0, 2).flatMap((row) => [...row.subarray(1500, 1504)]);
      expect(Math.max(...lid) / Math.min(...lid)).toBeLessThan(1.02);
      expect([rows.length, rows[0].length]).toEqual([15, 3 * 31]);
      expect(rows[7].slice(45, 48)).toEqual(near(COLOUR));
    },
  );

  it('gives the same bytes at any block size and with either kernels, while the loop runs', async () => {
    const hashOf = async (how) => (await scan({ preset: 'auto-black' }, how)).report.rawSha256;
    expect([await hashOf({ blockSamples: 1 }), await hashOf({ kernels: plainKernels() })]).toEqual(
      Array(2).fill(await hashOf()),
    );
  });

  it('refuses filters that give no colour, and a lamp that clips', async () => {
    const mosaic = { filters: { R: [1, 0, 0], G: [0, 0.5, 0.5] }, lines: ['RG'], prnuRms: 0 };
    await expect(scan({ board: { sensor: { mosaic } } })).rejects.toThrow('apart');
    await expect(scan({ board: { optics: { illuminanceLux: 9000 } } })).rejects.toThrow('less light');
    expect(() => poweredUp({ board: { sensor: { mosaic: { ...mosaic, lines: ['RX'] } } } })).toThrow(
      'filter',
    );
  });

  it('keeps a board without a mosaic so, when it travels as a description', () => {
    const chip = chipNamed('lm98501');
    const mono = resolveHardware(chip, { sensor: 'mono-ccd' });
    expect(resolveHardware(chip, JSON.parse(JSON.stringify(mono)))).toEqual(mono);
  });
});
