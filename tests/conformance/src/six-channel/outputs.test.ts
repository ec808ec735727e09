import { describe, expect, it } from '@jest/globals';
import { raised, range } from '../observe';
import { CHIPS, type Fields, levels, nextLine, running } from './bench';

/** The LM98620's table 10, Tx6 first: TXOUTA1, B1, C1, A2, B2, C2. `Pn` is GPI[n]. */
// prettier-ignore
const TABLE_10: [register: number, lanes: string[]][] = [
  [0b000, ['0 0 0 0 0 0 0', 'R4 R5 R6 R7 R8 R9 P5', 'P1 P2 P3 R0 R1 R2 R3', 'B3 B4 B5 B6 B7 B8 B9', 'G6 G7 G8 G9 B0 B1 B2', 'P4 G0 G1 G2 G3 G4 G5']],
  [0b001, ['0 0 0 0 0 0 0', 'B4 B5 B6 B7 B8 B9 P5', 'P1 P2 P3 B0 B1 B2 B3', 'R3 R4 R5 R6 R7 R8 R9', 'G6 G7 G8 G9 R0 R1 R2', 'P4 G0 G1 G2 G3 G4 G5']],
  [0b010, ['0 0 0 0 0 0 0', 'R3 R2 R1 R0 P1 P2 P3', 'P5 R9 R8 R7 R6 R5 R4', 'G5 G4 G3 G2 G1 G0 P4', 'B2 B1 B0 G9 G8 G7 G6', 'B9 B8 B7 B6 B5 B4 B3']],
  [0b011, ['0 0 0 0 0 0 0', 'B3 B2 B1 B0 P1 P2 P3', 'P5 B9 B8 B7 B6 B5 B4', 'G5 G4 G3 G2 G1 G0 P4', 'R2 R1 R0 G9 G8 G7 G6', 'R9 R8 R7 R6 R5 R4 R3']],
  [0b100, ['R3 R4 R5 R6 R7 R8 R9', '1 1 1 P1 R0 R1 R2', '1 1 1 P5 P4 P3 P2', 'B3 B4 B5 B6 B7 B8 B9', 'G6 G7 G8 G9 B0 B1 B2', 'P1 G0 G1 G2 G3 G4 G5']],
  [0b101, ['B3 B4 B5 B6 B7 B8 B9', '1 1 1 P1 B0 B1 B2', '1 1 1 P5 P4 P3 P2', 'R3 R4 R5 R6 R7 R8 R9', 'G6 G7 G8 G9 R0 R1 R2', 'P1 G0 G1 G2 G3 G4 G5']],
];
const LANES = ['A1', 'B1', 'C1', 'A2', 'B2', 'C2'].map((name) => `TXOUT${name}`);
const COLOURS = { R: 'red', G: 'green', B: 'blue' } as const;

describe("the LM98620's table 10", () => {
  it.each(TABLE_10)('holds for every bit with %i in 0x01 bits 2:0', async (bits, table) => {
    const host = await running('lm98620', { patternEnable: true, windowWidth: 100 });
    await host.write(0x01, 0x08 | bits);
    const check = async (isHigh: (slot: string) => boolean): Promise<void> => {
      const { lanes } = await nextLine(host);
      expect(Object.fromEntries(Object.entries(lanes).map(([name, words]) => [name, words[100]]))).toEqual({
        ...Object.fromEntries(
          table.map((slots, lane) => [
            LANES[lane],
            slots.split(' ').reduce((word, slot) => 2 * word + Number(slot === '1' || isHigh(slot)), 0),
          ]),
        ),
        TXCLK1: 0b1100011,
        TXCLK2: 0b1100011,
      });
    };
    for (const pin of range(5, 1)) {
      await host.pin(`GPI${pin}`, 1);
      await check((slot) => slot === `P${pin}`);
      await host.pin(`GPI${pin}`, 0);
    }
    // The other two colours are at 1023, so walk a zero.
    for (const [letter, patternColour] of Object.entries(COLOURS)) {
      for (const bit of range(10)) {
        await host.set({ patternColour, patternLevel: 1023 - 2 ** bit });
        await check((slot) => /^[RGB]/.test(slot) && slot !== `${letter}${bit}`);
      }
    }
  });

  it.each(TABLE_10)('is decoded by the receiver with %i', async (bits) => {
    const host = await running('lm98620', { r2Cdac: 17, g1Cdac: 18, g2Cdac: 19, b1Cdac: 20, b2Cdac: 21 });
    await host.write(0x01, 0x08 | bits);
    await host.pin('GPI1', 1);
    const { codes } = await nextLine(host);
    expect(Object.values(codes).map((row) => row[100])).toEqual([512, 528, 544, 560, 576, 592]);
  });
});

describe("the LM98519's buses", () => {
  const firstPixel = async (fields: Fields) => {
    const host = await running('lm98519', { r2Pga: 141, g1Cdac: 17, b1Cdac: 15, ...fields });
    await levels(host, 0.075);
    const { lanes } = await nextLine(host);
    const words = Object.entries(lanes).map(([name, bus]) => [name, [...bus.subarray(0, 2)]] as const);
    return { ...Object.fromEntries(words), raised: raised(host) };
  };

  it('carry input 1 and then input 2', async () => {
    expect(await firstPixel({})).toEqual({ DR: [64, 128], DG: [80, 64], DB: [48, 64], raised: [] });
    expect(await firstPixel({ swapRedBlue: true })).toMatchObject({ DB: [64, 128], DR: [48, 64] });
  });

  it('can be turned off one by one', async () => {
    expect(await firstPixel({ greenOutputEnable: false })).toEqual({
      DR: [64, 128],
      DB: [48, 64],
      raised: ['output-disabled'],
    });
  });

  it('give DR2 and DR3 to the timing monitors', async () => {
    // CDSa: the reference pulse, on DR3, fills the first half of the pixel, and the signal's, on DR2, the second.
    const cdsa = { sh3Disable: true, timingFromPins: false, pulseTiming: true, cds: true };
    expect(await firstPixel({ ...cdsa, timingMonitor: true })).toMatchObject({
      DR: [64 + 8, 128 + 4],
      raised: ['pin-overridden'],
    });
  });
});

describe.each(CHIPS)('the test patterns of the %s', (chip) => {
  // CLPIN rises at pixel 2 and the automatic BLKCLP at 32. The LM98620 starts 6 pixels later than it is told.
  const first = 2 + 10 + (chip === 'lm98620' ? 6 : 0);
  const drawn = async (fields: Fields, lines: number) => {
    const host = await running(chip, { windowStart: 10, windowWidth: 7, patternPitch: 2, ...fields });
    await host.skip(3);
    await host.set({ patternEnable: true });
    const captured = await host.capture(lines);
    expect(raised(host)).toEqual(['test-pattern-on']);
    return (input: string, from = first) =>
      captured.map(({ codes }) => [...codes[input].subarray(from, from + 7)]);
  };

  it('fill the window, counted from CLPIN or BLKCLP', async () => {
    const fixed = await drawn({ patternLevel: 0x2a5 }, 1);
    expect([fixed('B2', first - 7), fixed('B2'), fixed('B2', first + 7)].flat()).toEqual(
      [0, 0x2a5, 0].map((code) => range(7).fill(code)),
    );
    const later = await drawn({ patternLevel: 9, windowReference: 'BLKCLP' }, 1);
    expect(later('R1', first + 29)).toEqual([[0, 9, 9, 9, 9, 9, 9]]);
  });

  it('ramp along the line, and start again before passing 1023', async () => {
    const ramp = await drawn({ pattern: 'horizontal', patternLevel: 823, patternStep: 100 }, 2);
    expect(ramp('G1')).toEqual(range(2).map(() => [823, 823, 923, 923, 1023, 1023, 823]));
  });

  it('ramp down the page from the enable, with each colour later than the last', async () => {
    const ramp = await drawn(
      { pattern: 'vertical', patternLevel: 900, patternStep: 100, patternDelayLines: 1 },
      6,
    );
    expect(['R1', 'G2', 'B1'].map((input) => ramp(input).map(([code]) => code))).toEqual([
      [900, 900, 1000, 1000, 900, 900],
      [0, 900, 900, 1000, 1000, 900],
      [0, 0, 900, 900, 1000, 1000],
    ]);
  });

  it('count their lines anew from an enable or a soft reset, but not from another write', async () => {
    const ramp: Fields = { pattern: 'vertical', patternLevel: 100, patternStep: 1, patternPitch: 1 };
    const host = await running(chip, { windowWidth: 100, ...ramp });
    const nextCode = async (): Promise<number> => (await nextLine(host)).codes.R1[50];
    await host.skip(5);
    await host.set({ patternEnable: true });
    await host.skip(2);
    await host.set({ r1Pga: 1, patternEnable: true });
    expect(await nextCode()).toBe(102);
    await host.write(0x06, 0x02);
    expect([await nextCode(), await nextCode()]).toEqual([100, 101]);
    await host.set({ patternEnable: false });
    await host.set({ patternEnable: true });
    expect(await nextCode()).toBe(100);
  });

  it("leave the AGC to run out its 16 lines on the ADC's codes", async () => {
    const host = await running(chip, { windowStart: 70, windowWidth: 100, agcSubtractsBlack: false });
    await host.set({ agcTolerance: 6, agcOn: true });
    await host.skip(2);
    await host.set({ patternEnable: true });
    await host.skip(13);
    expect(await host.get('agcOn')).toBe(true);
    await host.skip(1);
    // 960 = 512 × 283 / (283 − 132)
    expect([await host.get('agcOn'), await host.read('r1Pga')]).toEqual([false, 132]);
  });

  it('draw a lattice, on one colour if asked', async () => {
    const fields: Fields = { pattern: 'lattice', patternLevel: 5, patternStep: 9, patternPitch: 3 };
    const lattice = await drawn({ ...fields, patternColour: 'green' }, 4);
    expect(lattice('G1').map((row) => row.join(''))).toEqual(['9999999', '9559559', '9559559', '9999999']);
    expect(lattice('R2')[1]).toEqual(range(7).fill(1023));
  });
});
