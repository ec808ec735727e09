import { describe, expect, it } from '@jest/globals';
import { inspect, range } from '../observe';
import { change, type Fields, levels, nextLine, running, wordsOf } from './bench';

// The short line has 30 words of SH interval in mode 3. Pixel p's red word follows at 30 + 3p.
const at = (pixel: number) => 30 + 3 * pixel;
const ones = (word: number) => word.toString(2).replaceAll('0', '').length;
const linesOf = async (fields: Fields, count = 1) =>
  (await (await running(fields)).capture(count)).map(wordsOf);

describe('LM98714 mode', () => {
  it('sends the control-bit codes of table 11', async () => {
    const [first, second] = (await linesOf({}, 2)).map((words) => words.map((word) => word >> 16));
    const pixel = (n: number) => second.slice(at(n), at(n + 1));
    expect(first.slice(0, 30)).toEqual(range(30).map(() => 0b11111));
    expect(second.slice(0, 30)).toEqual(range(30).map(() => 0b10000));
    for (const dummy of [0, 15, 48, 63, 192, 199]) expect(pixel(dummy)).toEqual([0, 0, 0]);
    for (const black of [16, 47]) expect(pixel(black)).toEqual([0b0110, 0b0111, 0b1000]);
    for (const active of [64, 191]) expect(pixel(active)).toEqual([0b0001, 0b0010, 0b0011]);
  });

  it('marks the beginning of a scan again after each lock', async () => {
    const host = await running();
    await host.skip(5);
    await change(host, {});
    expect(wordsOf(await nextLine(host))[0] >> 16).toBe(0b11111);
  });

  it('scales the active window, but not the black one, by the line multiplier', async () => {
    const [words] = await linesOf({ lineMultiplier: 2 });
    expect([16, 127, 128].map((pixel) => words[at(pixel)] >> 16)).toEqual([0b0110, 0, 0b0001]);
  });

  it('has 7 bits on each pair, and TXCLK is 1100011', async () => {
    const { lanes } = await nextLine(await running({ afePattern: '0xAA55' }));
    // 0 0001 1010 1010 0101 0101
    const word = Object.entries(lanes).map(([name, bits]) => [name, bits[at(64)]]);
    expect(Object.fromEntries(word)).toEqual({
      TXOUT2: 0b0000110,
      TXOUT1: 0b1010100,
      TXOUT0: 0b1010101,
      TXCLK: 0b1100011,
    });
  });
});

describe.each([
  [3, [24, 23.5, 23, 22.5]],
  [2, [21, 20.5, 20, 19.5]],
  [1, [19, 18.5, 18, 17.5]],
] as const)('the latency in mode %i (6.6)', (channels, clocks) => {
  it('shortens with the pixel phase, and leaves the data where it was (7.4.21)', async () => {
    for (const pixelPhase of range(4)) {
      const { decoder } = await inspect(await running({ channels, pixelPhase }));
      expect(decoder.describe().latencyAdcClocks).toBe(clocks[pixelPhase]);
      expect(decoder.link().latencyWords).toBe(clocks[0]);
    }
  });

  it('puts the control bits that far ahead of their data when compensation is off', async () => {
    const [words] = await linesOf({ channels, state0Length: 30, latencyCompensationOff: true });
    const firstWhite = words.findIndex((word) => (word & 0xffff) === 0x8000);
    expect(firstWhite).toBe((30 + 64) * channels);
    expect(words.findIndex((word) => word >> 16 === 0b0001)).toBe(firstWhite - clocks[0]);
  });
});

describe('flexible mode (table 12)', () => {
  const FOUR_LINES: Fields = { shIntervals: 4, state7Length: 10, state15Length: 10, state23Length: 10 };
  const control = (line: number, pixel: number, colour: number) => {
    if (pixel < 0) return line === 0 ? 31 : 16;
    if (pixel >= 16 && pixel < 48) return 6 + colour;
    return pixel >= 64 && pixel < 192 ? 1 + colour : 0;
  };
  type Source = (line: number, pixel: number, colour: number) => number | boolean;
  const sources: [number, Source][] = [
    ...range(5).map((bit): [number, Source] => [1 + bit, (...where) => (control(...where) >> bit) & 1]),
    ...range(3).map((own): [number, Source] => [6 + own, (_line, _pixel, colour) => colour === own]),
    [10, (_, pixel) => pixel % 2 === 0],
    [11, (line) => line & 1],
    [12, (line) => (line >> 1) & 1],
    [13, (_, pixel) => pixel >= 16 && pixel < 48],
    [14, (_, pixel) => pixel >= 64 && pixel < 192],
    [15, (_, pixel) => pixel >= 4 && pixel < 12],
  ];

  it('with source 0 has the control bits lowest, and the data above them', async () => {
    const [words] = await linesOf({ lvdsMode: 'flexible', afePattern: '0xAA55' });
    expect([words[0], words[at(16)]]).toEqual([(0xaa55 << 5) | 0b11111, (0xaa55 << 5) | 0b0110]);
  });

  it.each(sources)('sends source %i on all nine bits that can be mapped', async (code, source) => {
    const host = await running({ ...FOUR_LINES, lvdsMode: 'flexible', afePattern: '0x0000' });
    await host.set({ lock: false });
    for (const address of range(5, 0x09))
      await host.write([8, address], address === 0x0d ? code : code * 0x11);
    await host.set({ lock: true });
    // CB0 to CB4, and D2 to D5
    const mapped = 0b11111 | (0b111100 << 5);
    const expected = range(5).map((line) =>
      range(630).map((word) => (source(line, Math.floor(word / 3) - 10, word % 3) ? mapped : 0)),
    );
    expect((await host.capture(5)).map(wordsOf)).toEqual(expected);
  });

  it.each<[string, Fields, number]>([
    ['21 bits', { cb0Source: 'parity' }, 0],
    ['14 bits', { txout0Disable: true, d2Source: 'cb4', d3Source: 'parity' }, 0],
    ['all but the key', { cb1Source: 'parity', scrambler: 'sequence-key' }, 1],
  ])('with source 9 makes the parity of %s even (7.4.17.2)', async (_, fields, keyMask) => {
    const [words] = await linesOf({ lvdsMode: 'flexible', afePattern: 'count', ...fields });
    expect(words.filter((word) => ones(word & ~keyMask) % 2)).toEqual([]);
  });

  it('with TXOUT0 off sends the top 14 bits on two pairs', async () => {
    const { lanes, codes } = await nextLine(
      await running({ lvdsMode: 'flexible', txout0Disable: true, afePattern: '0xFFFF' }),
    );
    expect(Object.keys(lanes)).toEqual(['TXOUT1', 'TXOUT2', 'TXCLK']);
    expect(codes.R[0]).toBe(0xfffc);
  });
});

describe('the scrambler (7.4.18, table 13)', () => {
  const PRS = [
    0x000001, 0x100000, 0x080000, 0x040000, 0x020000, 0x010000, 0x008000, 0x004000, 0x002000, 0x001000,
    0x000800,
  ];
  // The eighth is printed with a digit missing.
  const PPRS = [
    0x000001, 0x080001, 0x020001, 0x0a8001, 0x002001, 0x082801, 0x022201, 0x0aaa81, 0x000021, 0x080029,
    0x120023,
  ];
  const ALL = 0x1fffff;
  const readout = async (fields: Fields) => (await linesOf({ afePattern: 'count', ...fields }))[0].slice(30);

  it.each([
    [1, PRS],
    [3, PPRS],
  ])(
    'sub-mode %i sends the printed sequence, from the start of each readout',
    async (scramblerSubmode, values) => {
      for (const words of await linesOf({ scrambler: 'full', scramblerSubmode }, 2))
        expect(words.slice(30, 41)).toEqual(values);
    },
  );

  it('pprs is every 21st value of prs', async () => {
    const [prs, pprs] = await Promise.all(
      [1, 3].map((scramblerSubmode) => readout({ scrambler: 'full', scramblerSubmode })),
    );
    expect(pprs.slice(0, 28)).toEqual(range(28).map((n) => prs[21 * n]));
  });

  it.each([
    [0, PRS],
    [2, PPRS],
  ])('sub-mode %i XORs it with all but the inhibited bits', async (scramblerSubmode, values) => {
    const plain = await readout({});
    const inhibit = { scramblerInhibit0: 0x01, scramblerInhibit1: 0x40, scramblerInhibit2: 0x20 };
    const words = await readout({ scrambler: 'full', scramblerSubmode, ...inhibit });
    expect(words.slice(0, 11)).toEqual(values.map((key, n) => plain[n] ^ (key & ~0x082001)));
  });

  describe.each([
    [0, false, 0],
    [1, false, 5],
    [1, true, 7],
    [2, false, 16],
    [3, false, 20],
  ])('sub-mode %i, TXOUT0 off: %s', (scramblerSubmode, txout0Disable, k) => {
    const sent = txout0Disable ? ALL & ~0x7f : ALL;

    it(`mode 2 sends prs[0] in bit ${k}, and inverts the rest with it`, async () => {
      const [plain, prs] = [await readout({}), await readout({ scrambler: 'full', scramblerSubmode: 1 })];
      expect(await readout({ scrambler: 'sequence-key', scramblerSubmode, txout0Disable })).toEqual(
        plain.map((word, n) => ((word & ~(1 << k)) ^ (prs[n] & 1 ? ALL : 0)) & sent),
      );
    });

    it(`mode 3 inverts the rest with data bit ${k}`, async () => {
      const [plain] = await linesOf({ afePattern: 'count' });
      const [words] = await linesOf({
        afePattern: 'count',
        scrambler: 'data-key',
        scramblerSubmode,
        txout0Disable,
      });
      expect(words).toEqual(plain.map((word) => (word ^ ((word >> k) & 1 ? ALL & ~(1 << k) : 0)) & sent));
    });
  });
});

describe('test patterns (7.4.22)', () => {
  async function withPattern(value: number, fields: Fields = {}) {
    const host = await running(fields);
    await host.set({ lock: false });
    await host.write([0, 0x06], value);
    await host.set({ lock: true });
    return host.capture(3);
  }

  it.each([
    [0x20, 0x2a, 0b1100011],
    [0x30, 0x55, 0b1100011],
    [0x40, 0x00, 0x00],
    [0x50, 0x7f, 0x7f],
  ])('0:0x06 = %i puts %i on every data pair and %i on the clock', async (value, data, clock) => {
    const [{ lanes }] = await withPattern(value, { scrambler: 'full' });
    expect(Object.values(lanes).map((lane) => [...new Set(lane)])).toEqual([[data], [data], [data], [clock]]);
  });

  it('the worst case is held during the SH interval, and then alternates', async () => {
    for (const line of await withPattern(0x10))
      expect(wordsOf(line).slice(28, 34)).toEqual([
        0x155555, 0x155555, 0x155555, 0x0aaaaa, 0x155555, 0x0aaaaa,
      ]);
  });

  it('or runs on from the beginning of the scan', async () => {
    const words = (await withPattern(0x90, { lineLength: 201 })).flatMap(wordsOf).slice(30);
    expect(words).toEqual(words.map((_, n) => (n % 2 ? 0x0aaaaa : 0x155555)));
  });

  it.each([0xff00, 0xaa55, 0x0000, 0xffff, 0x00ff, 0x55aa].map((code, index) => [2 + index, code]))(
    'AFE pattern %i is %i, with the usual control bits',
    async (value, code) => {
      const [line] = await withPattern(value);
      expect([...new Set(line.codes.G)]).toEqual([code]);
      expect(wordsOf(line)[at(64)]).toBe(0x10000 | code);
    },
  );

  it.each<[number, (line: number, pixel: number) => number]>([
    [0x01, (_, pixel) => pixel],
    [0x81, (line, pixel) => 210 * line + pixel],
    [0x09, (line) => line],
    [0x89, (line) => line],
  ])('the counter with 0:0x06 = %i starts from 0xFFFF', async (value, count) => {
    const lines = await withPattern(value);
    expect(wordsOf(lines[0])[29] & 0xffff).toBe(0xffff);
    expect(lines.map(({ codes }) => [...codes.B])).toEqual(
      range(3).map((line) => range(200).map((pixel) => count(line, pixel))),
    );
  });
});

describe('the CMOS bus', () => {
  const CMOS: Fields = { outputFormat: 'cmos', dataClockOnSh2: true };

  it('sends the high byte and then the low one, with no control bits', async () => {
    const host = await running({ ...CMOS, lvdsMode: 'flexible' });
    await levels(host, (0x1234 * 2.4) / 65536);
    const { lanes, codes } = await nextLine(host);
    expect([lanes.DOUT[30], lanes.CLKOUT[30], codes.R[0]]).toEqual([0x1234, 0b10, 0x1234]);
    expect(Object.keys(lanes)).toEqual(['DOUT', 'CLKOUT']);
  });

  it.each<Fields>([{ clkoutDisable: true }, { dataClockOnSh2: false }])(
    'has no clock with %j',
    async (fields) => {
      const { lanes } = await nextLine(await running({ ...CMOS, ...fields }));
      expect([...new Set(lanes.CLKOUT)]).toEqual([0]);
    },
  );
});
