import { describe, expect, it } from '@jest/globals';
import { graded, showPage } from '../observe';
import { BAYER, type Fields, type Lm98501, nextCodes, running, scanning } from './bench';

/** Red needs 6 dB and blue 12 dB to reach green's 512. */
const BALANCED = { ...BAYER, gain1: 48, gain2: 96 };
const assuming = (assume: Record<string, string>) => ({ board: { assume } });

async function verdictOn(host: Lm98501, input: 'white' | 'page' = 'white'): Promise<string[]> {
  host.takeDiagnostics();
  if (input === 'page') await showPage(host);
  await host.capture(2);
  return graded(host);
}

describe("the LM98501's line pulses", () => {
  it('fail with ACLP on lit pixels, which takes white to 0', async () => {
    const host = await scanning(BALANCED);
    await host.timing({ clampFrom: 100, clampTo: 120 });
    expect(await verdictOn(host)).toContain('error line-window');
  });

  it.each([
    [44, 'first', []],
    [50, 'first', ['warning line-window']],
    [50, 'last', ['error line-window']],
    [100, 'first', ['error line-window']],
  ])('with BLKCLP from %i and its %s pixels averaged raise %j', async (blackFrom, blackAverage, found) => {
    const host = await scanning({ autoBlack: true }, assuming({ blackAverage }));
    await host.timing({ blackFrom, blackTo: blackFrom + 20 });
    expect((await verdictOn(host)).filter((entry) => entry.endsWith('line-window'))).toEqual(found);
  });

  it.each([
    ['runs-on', 'warning', 512],
    ['stops', 'error', 256],
  ])('with a short BOL that %s are a %s, and leave red at %i', async (bolLow, severity, red) => {
    const host = await scanning(BALANCED, assuming({ bolLow }));
    await host.timing({ bolTo: 80 });
    expect(Math.abs((await nextCodes(host))[101] - red)).toBeLessThan(8);
    const found = host.takeDiagnostics().find(({ code }) => code === 'cfa-setup');
    expect(found).toMatchObject({ severity, assumed: expect.stringContaining('assume.bolLow') });
  });

  it('may allow for a whole pixel of cable', async () => {
    const host = await scanning(BALANCED, { board: { wiring: { outputDelayNs: 1e9 / 27e6 } } });
    await host.timing({ bolFrom: 65, bolTo: 161 });
    expect((await verdictOn(host)).filter((entry) => entry.endsWith('cfa-setup'))).toEqual([]);
  });
});

describe("the LM98501's CFA", () => {
  const SWAPPED: Fields = { line0Pixel0: 2, line0Pixel1: 3, line1Pixel0: 0, line1Pixel1: 1 };

  it.each<[string, Fields, string]>([
    ['a forgotten length', { line0Length: 1, line1Length: 1 }, 'error'],
    ['a forgotten second line', { line1Pixel0: 0 }, 'warning'],
    ['swapped lines of four pairs', SWAPPED, 'warning'],
  ])('fails a page with %s', async (_, fields, onLid) => {
    const host = await scanning({ ...BALANCED, ...fields });
    expect(await verdictOn(host)).toContain(`${onLid} cfa-setup`);
    expect(await verdictOn(host, 'page')).toContain('error cfa-setup');
  });

  it.each<[Fields, string]>([
    [BAYER, 'warning'],
    [BALANCED, 'error'],
  ])('weighs a slip of BOL by the gains that it moves', async (fields, severity) => {
    const host = await scanning(fields);
    await host.timing({ bolFrom: 63 });
    expect((await verdictOn(host))[0]).toBe(`${severity} cfa-setup`);
  });

  it('needs its lines the other way round if line 1 comes first', async () => {
    const host = await scanning({ ...BALANCED, ...SWAPPED }, assuming({ firstCfaLine: 'line1' }));
    expect(await verdictOn(host)).toEqual([]);
    expect(Math.abs((await nextCodes(host))[101] - 512)).toBeLessThan(8);
  });
});

// 0xF6 is −118 steps of 0.4 LSB, or −10.
it.each([
  ['sign-magnitude', 465],
  ['twos-complement', 508],
])('the LM98501 takes an offset as %s', async (offsetFormat, code) => {
  expect((await nextCodes(await running(0.5, { 4: 0xf6 }, assuming({ offsetFormat }))))[100]).toBe(code);
});
