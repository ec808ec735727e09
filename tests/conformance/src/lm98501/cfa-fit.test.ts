import { describe, expect, it } from '@jest/globals';
import type { BoardDescription } from '@scantwin/chips';
import { BAYER, type Fields, type Lm98501, LOOP_OFF, scanning } from './bench';

const cfaFindings = (host: Lm98501) => host.takeDiagnostics().filter(({ code }) => code === 'cfa-setup');

/** What two lines raise with these bytes in 0x08 to 0x0A. */
async function reported(cfa: number[], gains: Fields, bolFrom = 64, board?: BoardDescription) {
  const host = await scanning(gains, { board });
  for (const [index, value] of cfa.entries()) await host.write(0x8 + index, value);
  await host.timing({ bolFrom });
  await host.capture(2);
  return cfaFindings(host).map(({ code, severity, message }) => `${severity} ${code}: ${message}`);
}

/** Red needs 6 dB and blue 12 dB. */
const BALANCED = { gain1: 48, gain2: 96 };
const [GREEN_RED, BLUE_GREEN, BLUE_OTHER_GREEN, TWO_EACH] = [0b0100, 0b0010, 0b1110, 0b0101];

describe("the LM98501's CFA pattern on a Bayer sensor", () => {
  it.each([
    ['gains that balance white', BALANCED],
    ['no gains yet', {}],
    ['rough gains', { gain0: 8, gain1: 70, gain2: 80, gain3: 10 }],
    ['a trim between the two greens', { ...BALANCED, gain3: 4 }],
    ['gains that no move explains', { gain3: 200 }],
  ])('passes with four pairs and %s', async (_, gains) => {
    const raised = await reported([GREEN_RED, BLUE_OTHER_GREEN, TWO_EACH], gains);
    expect(raised).toEqual([]);
  });

  it.each([
    [[BLUE_GREEN, GREEN_RED], 64, 'its two lines were swapped'],
    [[GREEN_RED, BLUE_GREEN], 63, 'it were moved by a pixel'],
  ])('of three pairs, %j with BOL at %i, is an error that names its cure', async (lines, bolFrom, cure) => {
    expect(await reported([...lines, TWO_EACH], BALANCED, bolFrom)).toEqual([
      expect.stringMatching(`^error cfa-setup.*would fit if ${cure}$`),
    ]);
  });

  it('names both cures while no gains tell them apart', async () => {
    expect(await reported([BLUE_GREEN, GREEN_RED, TWO_EACH], {})).toEqual([
      expect.stringMatching('lines were swapped, or if it were moved by a pixel$'),
    ]);
  });

  it('may share a pair between red and blue, with a warning', async () => {
    expect(await reported([GREEN_RED, 0b0001, TWO_EACH], {})).toEqual([
      expect.stringMatching('^warning cfa-setup.*pair 1 falls on both R and B$'),
    ]);
  });

  // Blue's 12 dB fall on a green, and blue, 12 dB down, gets none.
  it.each([
    [[BLUE_OTHER_GREEN, GREEN_RED], 64, 'its two lines were swapped'],
    [[GREEN_RED, BLUE_OTHER_GREEN], 63, 'it were moved by a pixel'],
  ])('of four pairs, %j with BOL at %i, is found out by its gains', async (lines, bolFrom, cure) => {
    expect(await reported([...lines, TWO_EACH], BALANCED, bolFrom)).toEqual([
      expect.stringMatching(`cfa-setup.* 24.0 dB out of balance, and would leave 0.0 dB if ${cure}$`),
    ]);
  });

  it('is reported if 0x0A was forgotten, but not for what lies beyond its length', async () => {
    expect(await reported([GREEN_RED, 0, 0], { gain1: 48 })).toEqual([
      expect.stringMatching('cfa-setup: gain1 is never used'),
    ]);
    expect(await reported([0xf0 | GREEN_RED, 0xf0 | BLUE_GREEN, TWO_EACH], BALANCED)).toEqual([]);
  });
});

it("finds the datasheet's CMYG lines swapped, where only magenta and green change places", async () => {
  const mosaic = {
    filters: { C: [0, 1, 1], M: [1, 0, 1], Y: [1, 1, 0], G: [0, 1, 0] },
    lines: ['CMYG', 'CGYM'],
    prnuRms: 0,
  } as const;
  // White gives them 2.5, 1.5, 3 and 2.
  const gains = { gain0: 13, gain1: 48, gain2: 0, gain3: 28 };
  const withLines = (...lines: number[]) => reported([...lines, 0b1111], gains, 64, { sensor: { mosaic } });
  expect(await withLines(0b11100100, 0b01101100)).toEqual([]);
  expect(await withLines(0b01101100, 0b11100100)).toEqual([expect.stringMatching('lines were swapped$')]);
});

describe("the LM98501's count of lines", () => {
  /** Whether any pixel is above the balanced 512, and the advice given. */
  async function outcome(host: Lm98501) {
    const codes = (await host.capture(2)).flatMap((line) => [...line.codes.VIN.subarray(100, 102)]);
    return [Math.max(...codes) > 520, cfaFindings(host).map(({ advice }) => advice)];
  }
  const [IN_STEP, OUT] = [
    [false, []],
    [true, [expect.stringContaining('a line out')]],
  ];

  it.each([
    [2, IN_STEP],
    [3, OUT],
  ])('misses %i lines without BOL', async (lines, expected) => {
    const host = await scanning({ ...BAYER, ...BALANCED });
    await host.timing({ bolTo: 0 });
    await host.wait(lines * 10e-6);
    await host.timing({ bolTo: 160 });
    host.takeDiagnostics();
    expect(await outcome(host)).toEqual(expected);
  });

  it.each([
    [2, 270, IN_STEP],
    [3, 270, OUT],
    [3, 0, IN_STEP],
  ])('starts again at a RESET after %i lines, with a line period of %i', async (lines, period, expected) => {
    const host = await scanning();
    await host.skip(lines);
    await host.line(period);
    await host.pulse('RESET');
    await host.line(270);
    await host.write(0xc, LOOP_OFF);
    await host.set({ ...BAYER, ...BALANCED });
    expect(await outcome(host)).toEqual(expected);
  });
});
