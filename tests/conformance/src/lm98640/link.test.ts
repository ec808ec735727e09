import { describe, expect, it } from '@jest/globals';
import { raised, range } from '../observe';
import { CDS, levels, type Lm98640, nextLine, running, writeAll, type Writes } from './bench';

const DUAL: Writes = [[0x05, 0x06]];
const lanesAt = async (host: Lm98640, pixel: number) =>
  Object.fromEntries(
    Object.entries((await nextLine(host)).lanes).map(([name, words]) => [name, words[pixel]]),
  );

describe('the lanes', () => {
  // Channel 1 gets 0b0110100_1100101, and channel 2 twice that.
  async function sending(writes: Writes) {
    const host = await running([[0x1c, 187], ...writes]);
    await levels(host, 0b0110100_1100101 / 8192);
    return host;
  }

  it('carry 7 bits and a pad each in quad mode', async () => {
    expect(await lanesAt(await sending([]), 10)).toEqual({
      TXOUT0: 0b1100101_0,
      TXOUT1: 0b0110100_0,
      TXOUT2: 0b1101001_0,
      TXOUT3: 0b1001010_0,
      TXFRM: 0b1110_0000,
      TXCLK: 0x5555,
    });
  });

  it('carry 14 bits and two pads each in dual mode', async () => {
    expect(await lanesAt(await sending(DUAL), 10)).toEqual({
      TXOUT1: 0b0110100_1100101_00,
      TXOUT2: 0b1101001_1001010_00,
      TXFRM: 0b1111_1100_0000_0000,
      TXCLK: 0xaaaa,
    });
  });

  it('tag even pixels with a shorter TXFRM in CDS mode', async () => {
    const { lanes } = await nextLine(await running([...CDS, ...DUAL]));
    expect([...lanes.TXFRM.subarray(0, 4)]).toEqual([0xf000, 0xfc00, 0xf000, 0xfc00]);
  });

  it("follow a board's own wire order", async () => {
    const host = await running([], {
      board: { link: { wireOrder: { quad: { TXOUT1: ['low', 7, 8, 9, 10, 11, 12, 13] } } } },
    });
    const { lanes, codes } = await nextLine(host);
    expect([lanes.TXOUT1[100], codes.CH1[100]]).toEqual([1, 8192]);
  });
});

describe('a test pattern', () => {
  const CLPIN = 2;
  const value = (code: number): Writes => [
    [0x38, code >> 8],
    [0x39, code & 0xff],
  ];

  /** It starts 10 pixels after CLPIN and is 8 wide, with a pitch of 3 and a step of 5. Some lines have gone before. */
  async function showing(control: number, writes: Writes = []) {
    const host = await running();
    await host.skip(3);
    await writeAll(host, [
      [0x3d, 0x02],
      [0x31, 10],
      [0x33, 8],
      [0x35, 3],
      [0x36, 5],
      ...value(1000),
      ...writes,
      [0x34, control],
    ]);
    return host;
  }
  const rowsOf = async (host: Lm98640, count: number, input = 'CH1') =>
    (await host.capture(count)).map(({ codes }) => [...codes[input].subarray(CLPIN + 10, CLPIN + 18)]);
  const flat = (code: number) => range(8).map(() => code);

  it('is the low 14 bits of a fixed code in the valid region, and 0 outside it', async () => {
    const host = await showing(0x80, value(0xea5a));
    const { codes } = await nextLine(host);
    expect([...codes.CH2]).toEqual(range(200).map((pixel) => (pixel >= 12 && pixel < 20 ? 0x2a5a : 0)));
    expect(raised(host)).toEqual(['test-pattern-on', 'pattern-setup']);
  });

  it.each([
    ['a horizontal gradient', 0x90, range(4).map(() => [1000, 1000, 1000, 1005, 1005, 1005, 1010, 1010])],
    ['a vertical gradient', 0xa0, [1000, 1000, 1000, 1005].map(flat)],
    ['a lattice', 0xb0, range(4).map((y) => (y % 3 ? [5, 1000, 1000, 5, 1000, 1000, 5, 1000] : flat(5)))],
    ['stripes', 0xc0, range(4).map(() => [5, 5, 5, 1000, 1000, 1000, 5, 5])],
  ])('is %s', async (_, control, rows) => {
    expect(await rowsOf(await showing(control), 4)).toEqual(rows);
  });

  it('starts a gradient again after the highest code', async () => {
    const [row] = await rowsOf(await showing(0x90, [[0x35, 1], ...value(16373)]), 1);
    expect(row).toEqual([16373, 16378, 16383, 16373, 16378, 16383, 16373, 16378]);
  });

  it('can come late on channel 2, or on one channel alone', async () => {
    expect(
      await rowsOf(
        await showing(0xa0, [
          [0x37, 2],
          [0x35, 1],
        ]),
        4,
        'CH2',
      ),
    ).toEqual([0, 0, 1000, 1005].map(flat));
    const { codes } = await nextLine(await showing(0x82));
    expect([codes.CH1[12], codes.CH2[12]]).toEqual([2048, 1000]);
  });

  it('sends all 16 bits in the LVDS tests, from CLPIN or at once', async () => {
    const { lanes } = await nextLine(await showing(0xd0, [...DUAL, ...value(0xa5c3)]));
    expect([...lanes.TXOUT2]).toEqual(range(200).map((pixel) => (pixel < CLPIN ? 0 : 0xa5c3)));
    expect(await lanesAt(await showing(0xe0, value(0xa5c3)), 0)).toMatchObject({
      TXOUT0: 0xc3,
      TXOUT1: 0xa5,
      TXOUT2: 0xa5,
      TXOUT3: 0xc3,
    });
  });

  it('is a pseudo-random sequence of x¹⁴ + x¹³ + x¹¹ + x⁹ + 1, which runs on from line to line', async () => {
    const lines = await (await showing(0x08)).capture(83);
    const codes = lines.flatMap((line) => [...line.codes.CH1]).slice(CLPIN);
    expect([codes[0], codes[16383], new Set(codes).size]).toEqual([1000, 1000, 16383]);
    const bit = (n: number) => codes[n] & 1;
    expect(
      range(1000, 14).filter((n) => bit(n) ^ bit(n - 14) ^ bit(n - 13) ^ bit(n - 11) ^ bit(n - 9)),
    ).toEqual([]);
  });

  it('reloads the seed at each CLPIN if asked to', async () => {
    expect((await (await showing(0x0c)).capture(3)).map(({ codes }) => codes.CH1[CLPIN])).toEqual([
      1000, 1000, 1000,
    ]);
  });

  it('starts again after a test reset', async () => {
    const host = await showing(0xa0, [[0x35, 1]]);
    await host.skip(5);
    await host.write(0x3d, 0x06);
    expect(await rowsOf(host, 1)).toEqual([flat(0)]);
    await host.write(0x3d, 0x02);
    expect(await rowsOf(host, 2)).toEqual([1000, 1005].map(flat));
  });

  it.each([
    [0x80, 0x3fff],
    [0xe0, 0xffff],
  ])('with control %d has room for a value of %d', async (control, code) => {
    const host = await showing(control, value(code));
    await host.capture(1);
    expect(raised(host)).toEqual(['test-pattern-on']);
  });

  it('needs test mode', async () => {
    const host = await showing(0x80, [[0x3d, 0]]);
    expect([await rowsOf(host, 1), raised(host)]).toEqual([[flat(2048)], ['pattern-setup']]);
  });

  it('waits for CLPIN', async () => {
    const host = await showing(0x80);
    await host.timing({ clampTo: 0 });
    expect([await rowsOf(host, 1), raised(host)]).toEqual([[flat(0)], ['test-pattern-on', 'pattern-setup']]);
  });

  it.each([
    ['no width', 0x80, [[0x33, 0]]],
    ['no pitch', 0x90, [[0x35, 0]]],
    ['a seed of 0', 0x0c, value(0)],
    ['both enables', 0x88, []],
    [
      'a change while it runs',
      0x80,
      [
        [0x34, 0x80],
        [0x36, 9],
      ],
    ],
  ] as [string, number, Writes][])('is reported for %s', async (_, control, writes) => {
    const host = await showing(control, writes);
    await host.capture(1);
    expect(raised(host)).toEqual(['test-pattern-on', 'pattern-setup']);
  });
});
