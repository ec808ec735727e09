import { describe, expect, it } from '@jest/globals';
import * as lm98722 from './lm98722/bench';
import { raised, showPage } from './observe';
import * as six from './six-channel/bench';

const said = (host) =>
  host
    .takeDiagnostics()
    .filter(({ code }) => /^calibration-(cut-short|not-started|on-page)/.test(code))
    .map(({ severity, code }) => `${severity} ${code}`);

async function scanPage(host) {
  await showPage(host);
  await host.skip(20);
  await host.capture(4);
}

const agc = (chip: six.Name) => ({
  chip,
  run: 'agcOn',
  resetPin: 'RESETB',
  ready: () =>
    six.scanning(chip, { windowReference: 'CLPIN', windowStart: 70, windowWidth: 100, agcLines: 40 }),
});

describe.each([
  {
    chip: 'lm98722',
    run: 'calibrate',
    resetPin: 'RESET',
    ready: () => lm98722.scanning({ calibrationMode: 'full', calibrationLines: 40 }),
  },
  ...six.CHIPS.map(agc),
])("the $chip's calibration", ({ run, resetPin, ready }) => {
  async function started(lines: number) {
    const host = await ready();
    await host.set({ [run]: true });
    await host.skip(lines);
    return host as lm98722.Lm98722;
  }

  it.each([
    ['a write that cleared', (host) => host.set({ [run]: false })],
    ['a reset of the registers', (host) => host.set({ resetRegisters: true })],
    ['a reset of the state machines', (host) => host.set({ resetMachines: true })],
    ['the reset pin', (host) => host.pulse(resetPin)],
  ])('says that %s cut it short', async (cause, act) => {
    const host = await started(3);
    await act(host);
    expect(host.diagnostics.filter(({ code }) => code === 'calibration-cut-short')).toMatchObject([
      { severity: 'warning', message: expect.stringContaining(`after 3 lines by ${cause}`) },
    ]);
  });

  it('is only a warning if it is then redone', async () => {
    const host = await started(3);
    await host.set({ [run]: false });
    await host.set({ [run]: true });
    await host.skip(40);
    await scanPage(host);
    expect(said(host)).toEqual(['warning calibration-cut-short']);
  });

  it('says that it was never started, once a page comes', async () => {
    const host = await ready();
    await host.capture(2);
    expect(said(host)).toEqual([]);
    await scanPage(host);
    expect(said(host)).toContain('warning calibration-not-started');
  });

  it('says that it still runs on a page', async () => {
    const host = await started(3);
    await scanPage(host);
    expect(said(host)).toContain('warning calibration-on-page');
  });
});

describe('a run without end', () => {
  async function endless(calibrationMode: 'black' | 'full') {
    const host = await lm98722.scanning({ calibrationMode, calibrationLines: 255 });
    await host.set({ calibrate: true });
    await host.skip(100);
    return host;
  }

  it('is an error on a page with the white loop', async () => {
    const host = await endless('full');
    await scanPage(host);
    expect(said(host)).toContain('error calibration-on-page');
  });

  it.each(six.CHIPS)('is an error on a page with AGC_ONB held on the %s', async (chip) => {
    const host = await agc(chip).ready();
    await host.pin('AGC_ONB', 0);
    await host.skip(50);
    await scanPage(host);
    expect(said(host)).toContain('error calibration-on-page');
  });

  it('is no mistake with the black loop alone, or to pause', async () => {
    const host = await endless('black');
    await lm98722.change(host, {});
    await host.skip(10);
    await scanPage(host);
    expect(said(host)).toEqual([]);
  });

  it('is no mistake to end once it is on target', async () => {
    const host = await endless('full');
    await host.set({ calibrate: false });
    expect(raised(host)).toEqual([]);
  });
});

it('clearing the lock bit cuts a run short', async () => {
  const host = await lm98722.running({ calibrationLines: 40 });
  await host.pulse('CAL');
  await host.skip(3);
  await host.set({ lock: false });
  expect(said(host)).toEqual(['warning calibration-cut-short']);
});

describe('a run cut short', () => {
  async function cutAfter(lines: number) {
    const host = await lm98722.scanning({ calibrationMode: 'full', calibrationLines: 99, greenPga: 255 });
    await host.pulse('CAL');
    await host.skip(lines);
    await host.set({ calibrate: false });
    expect(said(host)).toEqual(['warning calibration-cut-short']);
    return host;
  }

  it('is the first error of a page that it clips, after a save and a restore too', async () => {
    // Green's 1.36 V still has a gain of 8.
    const [{ snapshot }] = await (await cutAfter(0)).perform({ kind: 'save' });
    const host = lm98722.poweredUp();
    await host.perform({ kind: 'restore', snapshot: snapshot as string });
    await scanPage(host);
    const errors = host.diagnostics.filter(({ severity }) => severity === 'error').map(({ code }) => code);
    expect([errors[0], errors.includes('white-clipped')]).toEqual(['calibration-cut-short', true]);
  });

  it('is no error once the levels are on target', async () => {
    const host = await cutAfter(80);
    await scanPage(host);
    expect(raised(host)).toEqual([]);
  });
});
