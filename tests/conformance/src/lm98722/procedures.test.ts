import { describe, expect, it } from '@jest/globals';
import { raised, range } from '../observe';
import {
  allColours,
  blackOf,
  change,
  type Fields,
  highBetween,
  levels,
  nextLine,
  poweredUp,
  running,
  scanning,
  SHORT_LINE,
  spreading,
  whiteOf,
} from './bench';

describe('starting the clock (7.4.25, 7.5.1)', () => {
  async function withCrystal() {
    const host = poweredUp({ board: { clock: { source: 'crystal' } } });
    await levels(host, 0.3);
    await host.set(SHORT_LINE);
    return host;
  }

  it.each([
    [0.049, false, ['not-settled']],
    [0.05, true, []],
  ])('%f s after the crystal is enabled, the PLL is locked: %s', async (seconds, isLocked, codes) => {
    const host = await withCrystal();
    await host.write([0, 0], 0x06);
    await host.wait(seconds);
    expect(await host.get('pllLocked')).toBe(isLocked);
    await host.write([0, 0], 0x07);
    expect(await host.capture(1)).toHaveLength(1);
    expect(raised(host)).toEqual(codes);
  });

  it('one frame may not enable the crystal and set the lock bit', async () => {
    const host = await withCrystal();
    await host.write([0, 0], 0x07);
    expect(host.takeDiagnostics()).toMatchObject([
      { code: 'not-settled', severity: 'error', field: 'crystal' },
    ]);
  });

  it('registers may be written without a clock, but not the lock bit', async () => {
    const host = poweredUp();
    await host.clock(0);
    await host.wait(0.05);
    await host.set(SHORT_LINE);
    expect(raised(host)).toEqual([]);
    await host.set({ lock: true });
    expect(host.takeDiagnostics()).toMatchObject([{ code: 'no-clock', severity: 'error', field: 'lock' }]);
  });

  it.each([
    [45, 1, 2, []],
    [46, 1, 2, ['clock-range']],
    [0.66, 60, 1, []],
    [0.65, 60, 1, ['clock-range']],
  ])('an INCLK of %f MHz, times %i / %i, gives %j (6.6)', async (megahertz, m, n, codes) => {
    const host = poweredUp();
    await host.clock(megahertz * 1e6);
    await host.set({
      ...SHORT_LINE,
      pllMode: 'multiply-spread-all',
      clockMultiplyM: m - 1,
      clockDivideN: n - 1,
    });
    await host.set({ lock: true });
    expect(raised(host)).toEqual(codes);
  });

  it('M may be left set while the PLL mode does not multiply', async () => {
    const host = await running({ clockMultiplyM: 2 });
    expect(host.takeDiagnostics()).toMatchObject([{ code: 'pll-setup', severity: 'warning' }]);
  });
});

describe('a slave (7.4.15.2, 7.5.1)', () => {
  it('may leave Line Length alone, and start SH_R after the lock bit', async () => {
    const host = await running({ master: false, lineLength: 4160, activeEnd: 5463 });
    await host.line(5600);
    expect((await nextLine(host)).periodPixels).toBe(5600);
    expect(raised(host)).toEqual([]);
  });

  it.each([0, 100])(
    'reads the whole sensor out after a lone pulse, with a Line Length of %i',
    async (lineLength) => {
      const host = await scanning();
      await change(host, { master: false, lineLength });
      await host.pulse('SH_R');
      // 13 dummy, 51 black and 128 active pixels
      expect((await nextLine(host)).codes.R).toHaveLength(192);
      expect(raised(host)).toEqual([]);
    },
  );

  it.each([
    [0x21, []],
    [0x01, ['trigger-timing']],
  ])('locked with %i on an external clock gives %j (7.3.7)', async (value, codes) => {
    const host = poweredUp();
    await host.set(SHORT_LINE);
    await host.write([0, 0], value);
    expect(raised(host)).toEqual(codes);
  });
});

describe('spreading (7.3.9, 7.3.10)', () => {
  it.each<[Fields, boolean]>([
    [{ spreadSync: true }, false],
    [{ spreadSync: false }, true],
    [{ spreadSync: false, spreadWidth: 0.00625 }, false],
  ])('all the clocks of a slave, with %j, is a risk: %s', async (fields, isRisk) => {
    expect(raised(await spreading({ master: false, ...fields })).includes('spread-risk')).toBe(isRisk);
  });

  it.each<Fields>([{ pllMode: 'multiply-spread-output' }, { clockDivideN: 1 }])(
    'wants %j written before the enable bit',
    async (fields) => {
      const host = await spreading({ pllMode: 'multiply-spread-all' });
      await change(host, fields);
      expect(raised(host)).toContain('spread-risk');
      await change(host, { spreadEnable: false });
      await change(host, { spreadEnable: true });
      expect(raised(host)).toEqual(['assumed']);
    },
  );
});

describe('sampling (7.4.14)', () => {
  it('sample and hold takes nothing without a CLAMP pulse', async () => {
    const host = await scanning({ sampling: 'hold', vclpBuffer: true, redClampStop: 0 });
    const line = await nextLine(host);
    expect(whiteOf(line, 'R')).toBe(0);
    expect(whiteOf(line, 'B')).toBeGreaterThan(20_000); // 0.93 V
    expect(host.diagnostics).toContainEqual(
      expect.objectContaining({ code: 'sample-edges', field: 'redClampStop' }),
    );
  });

  it.each<[Fields, boolean]>([
    [{}, true],
    [{ colourSelect: 'G/GB' }, false],
  ])('mode 2 with %j misses a sensor on G and B: %s (table 17)', async (fields, misses) => {
    const board = { sensor: 'mono-ccd-odd-even', wiring: { outputs: ['G', 'B'] } };
    const host = poweredUp({ board });
    await host.set({ ...SHORT_LINE, channels: 2, ...fields });
    await host.set({ lock: true });
    await host.capture(1);
    expect(raised(host).includes('input-select')).toBe(misses);
  });

  it.each([
    [2, 13, 28, []],
    [2, 13, 29, ['assumed']],
    [2, 14, 28, ['assumed']],
    [3, 14, 42, []],
  ] as const)(
    'mode %i with a pattern that is high from point %i to %i gives %j',
    async (channels, from, to, codes) => {
      expect(raised(await running({ channels, phiAPattern: highBetween(from, to) }))).toEqual(codes);
    },
  );
});

describe('the black loop (7.4.12)', () => {
  it.each([
    [32, false],
    [33, true],
  ])('with 32 pixels from %i on is on lit pixels: %s', async (blackStart, isLit) => {
    const host = await scanning({ blackStart, activeStart: 80, calibrationLines: 20 });
    await host.pulse('CAL');
    await host.skip(20);
    expect(raised(host).includes('line-window')).toBe(isLit);
  });

  it.each(range(6, 1))('is finished when only noise is left (seed %i)', async (seed) => {
    // 2 mV of reset noise at a gain of 2 is 109 LSB a pixel, and 55 LSB in a mean of 4.
    const noisy: Fields = { sampling: 'hold', sourceFollowers: true, cdsGain: 2, blackPixels: 4 };
    const host = await scanning(
      { ...noisy, ...allColours({ EvenDac: 600 }), calibrationLines: 60 },
      { seed, ideal: false },
    );
    await host.pulse('CAL');
    await host.skip(60);
    // The gain of 2 is too much for the lid.
    expect(raised(host)).toEqual(['white-clipped']);
    expect(Math.abs(blackOf(await nextLine(host)) - 2048)).toBeLessThan(3 * 55);
  });
});
