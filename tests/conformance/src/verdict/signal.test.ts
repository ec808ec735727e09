import { describe, expect, it } from '@jest/globals';
import { openLocalBoard } from '@scantwin/board';
import { Host } from '@scantwin/host';
import {
  broughtUp,
  calibrated,
  change,
  CHIP_NAMES,
  CHIPS,
  errorsOf,
  linePixels,
  putPage,
  rowsOf,
  shortBoard,
  STRIPES,
  verdictOf,
} from './bench';

const found = (host, code) => host.diagnostics.filter((entry) => entry.code === code);

async function scan(host, rows = STRIPES, lines = 40) {
  await putPage(host, rows);
  await host.capture(lines);
  return host;
}

describe.each(CHIP_NAMES)('the signal of the %s', (chip) => {
  const { input, gain } = CHIPS[chip];

  it('is sound on a striped page and on a black one', async () => {
    expect(verdictOf(await scan(await scan(await calibrated(chip)), rowsOf(60, 0)))).toEqual([]);
  });

  it('clips at the highest gain: a warning on the lid, and an error on a page', async () => {
    const host = await calibrated(chip);
    await change(host, { [gain]: 255 });
    await host.skip(8);
    expect([errorsOf(host), verdictOf(host)]).toEqual([
      [],
      expect.arrayContaining(['warning white-clipped']),
    ]);
    await scan(host);
    expect(found(host, 'white-clipped').at(-1)).toMatchObject({
      severity: 'error',
      message: expect.stringMatching(`^on the page, \\d+ % of the pixels of input ${input} clip`),
    });
  });

  it("does not blame the dark for the lid's light in the line after it", async () => {
    const host = await calibrated(chip);
    await change(host, { [gain]: 255 });
    await host.skip(8);
    await host.perform({ kind: 'input', input: { kind: 'dark' } });
    await host.capture(4);
    const places = found(host, 'white-clipped').map(({ message }) => message.split(',')[0]);
    expect(new Set(places)).toEqual(new Set(['on the white lid']));
  });

  it('saturates the sensor in eight times the light', async () => {
    const host = await broughtUp(await shortBoard(chip, 8));
    await host.skip(200);
    expect(errorsOf(await scan(host))[0]).toBe('error sensor-saturated');
  });

  it('is flat in a hundredth of the light', async () => {
    const host = await broughtUp(await shortBoard(chip, 0.01));
    await host.skip(200);
    await scan(host);
    expect(found(host, 'no-signal').at(-1)).toMatchObject({
      severity: 'error',
      message: expect.stringContaining('exposure'),
    });
  });

  it('shows a gain that is changed during the page, and not one changed between pages', async () => {
    const host = await scan(await calibrated(chip));
    await change(host, { [gain]: (await host.read(gain)) - 10 });
    const between = new Host(openLocalBoard({ chip }));
    await between.restore(await host.save());
    await host.capture(4);
    expect(errorsOf(host)).toContain('error gain-moves');
    expect(found(await scan(between), 'gain-moves')).toEqual([]);
  });

  it('is not judged for a perfect source', async () => {
    const host = await calibrated(chip);
    await host.input({ kind: 'ramp', fromVolts: -3, toVolts: 3 });
    await host.capture(4);
    expect(verdictOf(host)).toEqual([]);
  });

  it.each([
    { kind: 'hot-pixels', count: 20, voltsPerSecond: 1e6 },
    { kind: 'lamp-failure' },
    { kind: 'lamp-flicker', depth: 1, hz: 2000 },
    { kind: 'register-upset', register: gain, bit: 7 },
  ] as const)('is not blamed for the fault $kind', async (fault) => {
    const host = await calibrated(chip);
    await host.fault(fault);
    expect(verdictOf(await scan(host))).toEqual([]);
  });

  it('is not blamed for a sensor that gets hot during the page, but is for a gain that it changes then', async () => {
    const host = await scan(await calibrated(chip), STRIPES, 8);
    await host.fault({ kind: 'temperature', celsius: 125 });
    await host.capture(16);
    expect(verdictOf(host)).toEqual([]);
    await change(host, { [gain]: (await host.read(gain)) - 10 });
    await host.capture(4);
    expect(errorsOf(host)).toContain('error gain-moves');
  });
});

describe('the checks on the signal', () => {
  it('give the share of pixels whose codes are clipped', async () => {
    const host = await calibrated('lm98722');
    await change(host, { greenPga: (await host.read('greenPga')) + 28 });
    await host.skip(8);
    await putPage(host, rowsOf(4, 255));
    const [{ codes }] = await host.capture(1);
    const active = codes.G.subarray(64, 64 + 240);
    // Even and odd pixels have their own digital offsets, and so their own highest codes.
    const tops = [0, 1].map((parity) => Math.max(...active.filter((_, n) => n % 2 === parity)));
    const share = active.filter((code, n) => code === tops[n % 2]).length / 240;
    const [, percent] = /([\d.]+) %/.exec(found(host, 'white-clipped').at(-1).message);
    expect([share > 0.1, share < 0.9]).toEqual([true, true]);
    expect(Math.abs(Number(percent) - 100 * share)).toBeLessThan(2);
  });

  it('find black under code 0 on a page that has no black', async () => {
    const host = await calibrated('lm98722');
    await change(host, { greenEvenDac: 400, greenOddDac: 400 });
    await host.skip(8);
    expect(verdictOf(await scan(host, rowsOf(60, 255)))).toEqual(['error black-clipped']);
  });

  it('find black in the upper half of the range', async () => {
    const host = await calibrated('lm98722');
    await change(host, { greenEvenDac: 1023, greenOddDac: 1023, greenPga: 230 });
    expect(errorsOf(await scan(host))).toContain('error black-too-high');
  });

  it('find an offset that is changed during the page', async () => {
    const host = await scan(await calibrated('lm98519'));
    await host.write('g1Cdac', (await host.read('g1Cdac')) + 4);
    await host.capture(2);
    expect(errorsOf(host)).toContain('error offset-moves');
  });

  it('name the rule that explains a ruined page, after that rule', async () => {
    const host = await calibrated('lm98722');
    await change(host, { greenSampleStart: 10, greenSampleStop: 20 });
    await scan(host);
    expect(errorsOf(host)).toEqual(expect.arrayContaining(['error sample-timing', 'error no-signal']));
    expect(errorsOf(host).indexOf('error sample-timing')).toBeLessThan(
      errorsOf(host).indexOf('error no-signal'),
    );
    expect(found(host, 'no-signal')[0].message).toMatch(/likely cause is the error sample-/);
  });

  it('find a wired input that the chip does not convert', async () => {
    const host = await calibrated('lm98519');
    await host.set({ channels: 3 });
    await scan(host);
    expect(found(host, 'no-signal').map(({ message }) => message)).toContainEqual(
      expect.stringMatching(/input G2 are lost/),
    );
  });

  it('count the steps of a gain search on the lid as repeats of one warning', async () => {
    const host = await calibrated('lm98722');
    for (const greenPga of [255, 240, 225]) {
      await change(host, { greenPga });
      await host.skip(8);
    }
    expect(found(host, 'white-clipped')).toMatchObject([{ severity: 'warning', count: 3 }]);
  });

  it('only warn of a page that lies there while the capacitors charge', async () => {
    const host = await broughtUp(await shortBoard('lm98722'));
    await putPage(host, rowsOf(200, 128));
    await host.capture(120);
    expect(found(host, 'input-bias').map(({ severity }) => severity)).toContain('warning');
    // The chip is not calibrated, so the page is dim. The capacitors add no error to that.
    expect(errorsOf(host).filter((kind) => !kind.includes('black-clipped'))).toEqual([
      'error calibration-not-started',
    ]);
  });

  it('only warn of the saturated first line after a pause', async () => {
    const host = await calibrated('lm98519');
    const pixels = await linePixels(host);
    await host.line(0);
    await host.wait(1);
    await host.line(pixels);
    await scan(host);
    expect([errorsOf(host), verdictOf(host)]).toEqual([
      [],
      expect.arrayContaining(['warning sensor-saturated']),
    ]);
  });

  it('say the same for any block size, and however the time is cut', async () => {
    const lists = [];
    for (const [calls, blockSamples] of [
      [[60], undefined],
      [[60], 1],
      [[1, 7, 30, 22], 5000],
    ] as const) {
      const host = await calibrated('lm98722');
      await change(host, { greenPga: 230, redEvenDac: 400 });
      await putPage(host, [...rowsOf(20, 30), ...STRIPES]);
      for (const lines of calls) for await (const block of host.listen(lines, blockSamples)) void block;
      lists.push(host.diagnostics);
    }
    expect(lists[0].length).toBeGreaterThan(1);
    expect(lists).toEqual([lists[0], lists[0], lists[0]]);
  });

  it("keep a page's totals", async () => {
    const host = await calibrated('lm98722');
    await change(host, { greenPga: 255 });
    await host.skip(8);
    await scan(host, rowsOf(20, 255), 10);
    const [{ page }] = await host.perform({ kind: 'inspect' });
    // Ten lines of three inputs, of which green clips whole.
    expect(page).toEqual({ pixels: 10 * 3 * 240, saturated: 0, under: 0, over: 10 * 240 });
  });
});
