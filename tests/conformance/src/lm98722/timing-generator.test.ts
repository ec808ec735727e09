import { describe, expect, it } from '@jest/globals';
import { edgesOf, inspect, raised, range } from '../observe';
import { change, type Fields, highBetween, nextLine, running, scanning, whiteOf, wordsOf } from './bench';

const periods = async (fields: Fields, lines = 1) =>
  (await (await running(fields)).capture(lines)).map((line) => line.periodPixels);

/** Edges as `pixel:level`, or in timing points if `points` is given. */
const show = (edges: [number, unknown][], points = 1, origin = 0) =>
  edges.map(([pixel, level]) => `${Math.round((pixel - origin) * points)}:${level}`).join(' ');

describe('the line period', () => {
  it.each([
    [1, 1],
    [2, 4],
    [4, 2],
    [8, 1],
    [16, 4],
  ] as const)('follows equation 2 with multipliers %i and %i', async (shMultiplier, lineMultiplier) => {
    const fields = { state1Length: 3, state2Length: 255, shMultiplier, lineMultiplier };
    expect(await periods(fields)).toEqual([268 * shMultiplier + 200 * lineMultiplier]);
  });

  it('ends the interval at the first state of length 0', async () => {
    expect(await periods({ state2Length: 50 })).toEqual([210]);
  });

  it.each([
    [1, [0, 30]],
    [2, [0, 14], [15, 30]],
    [3, [0, 9], [10, 19], [20, 30]],
    [4, [0, 6], [7, 14], [15, 22], [23, 30]],
  ] as const)('shares the states among %i intervals as table 9 does', async (shIntervals, ...spans) => {
    // State n is n + 1 pixels long.
    const lengths = Object.fromEntries(range(31).map((state) => [`state${state}Length`, state + 1]));
    const expected = spans.map(([first, last]) => 200 + ((first + last + 2) * (last - first + 1)) / 2);
    expect(await periods({ ...lengths, shIntervals }, 2 * shIntervals)).toEqual([...expected, ...expected]);
  });

  it('sets the exposure', async () => {
    const host = await scanning();
    const before = whiteOf(await nextLine(host));
    await change(host, { lineLength: 430 });
    expect(whiteOf((await host.capture(2))[1]) / before).toBeCloseTo(2, 2);
  });
});

describe('the SH interval', () => {
  const PINS = [
    'PHIA1',
    'PHIA2',
    'PHIB1',
    'PHIB2',
    'PHIC1',
    'PHIC2',
    'RS',
    'CP',
    'SH1',
    'SH2',
    'SH3',
    'SH4',
    'SH5',
  ];

  async function allPinsOn(...writes: [page: number, address: number, value: number][]) {
    const host = await running({ state1Length: 3, state2Length: 2 });
    await host.set({ lock: false });
    for (const address of range(7)) await host.write([8, address], address === 6 ? 0x40 : 0x44);
    for (const [page, address, value] of writes) await host.write([page, address], value);
    return host;
  }

  it.each([
    ...['PHIC1', 'PHIC2', 'PHIB1', 'PHIB2', 'PHIA1', 'PHIA2', 'CP', 'RS'].map(
      (pin, bit) => [4, bit, pin] as const,
    ),
    ...range(5).map((bit) => [5, bit, `SH${bit + 1}`] as const),
  ])('page %i, bit %i is the level of %s in a state', async (page, bit, own) => {
    const host = await allPinsOn([page, 1, 1 << bit]);
    for (const pin of PINS)
      expect(show(await edgesOf(host, pin))).toBe(pin === own ? '0:0 10:1 13:0' : '0:0');
  });

  it.each(
    PINS.map((pin, index) => [pin, index < 8 ? 0x0e : 0x0f, index < 8 ? 7 - index : 12 - index] as const),
  )('while unlocked, %s rests at register %i, bit %i of page 8', async (own, address, bit) => {
    const pins = (await inspect(await allPinsOn([8, address, 1 << bit]))).decoder.restingPins();
    expect(pins).toEqual(Object.fromEntries(PINS.map((pin) => [pin, Number(pin === own)])));
  });

  it('leaves every pin floating after a reset', async () => {
    const host = await running({ sh1Unlocked: true });
    expect(Object.values((await inspect(host)).decoder.restingPins())).toEqual(PINS.map(() => 'z'));
    for (const pin of PINS) expect(show(await edgesOf(host, pin))).toBe('0:z');
  });
});

describe('the high-speed patterns', () => {
  const RS: Fields = { rsActive: true, rsPattern: highBetween(3, 9) };
  const rs = async (fields: Fields, from: number, to: number, points = 42, line = 0) =>
    show(await edgesOf(await running({ ...RS, ...fields }), 'RS', { from, to, line }), points, from);

  it('have 42 points a pixel in mode 3, and 28 in modes 1 and 2', async () => {
    expect(await rs({}, 10, 12)).toBe('0:0 3:1 9:0 45:1 51:0');
    for (const channels of [1, 2] as const)
      expect(await rs({ channels }, 10, 12, 28)).toBe('0:0 3:1 9:0 31:1 37:0');
  });

  it('shift out the first register first', async () => {
    const host = await running({ cpActive: true });
    await host.set({ lock: false });
    await host.write([6, 0x18], 0b10);
    await host.write([6, 0x1d], 0b10);
    expect(show(await edgesOf(host, 'CP', { from: 10, to: 11 }), 42, 10)).toBe('0:1 1:0 40:1 41:0');
  });

  it('take two pixels at half rate', async () => {
    expect(await rs({ rsHalfRate: true }, 10, 14)).toBe('0:0 6:1 18:0 90:1 102:0');
  });

  it('start and stop a pixel late if asked', async () => {
    expect(await rs({}, 0, 10)).toBe('0:0');
    expect(await rs({ rsOnDelay: true }, 10, 12)).toBe('0:0 45:1 51:0');
    expect(await rs({ rsOffDelay: true }, 0, 10)).toBe('0:0 3:1 9:0');
  });

  it('keep their phase when they run on at half rate after a late start', async () => {
    // Cycles begin at readout pixels 1, 3 and so on up to 199, so the extra pixel is the second half of one.
    const late: Fields = {
      rsHalfRate: true,
      rsOnDelay: true,
      rsOffDelay: true,
      rsPattern: highBetween(24, 27),
    };
    expect(await rs(late, 0, 10)).toBe('0:0 6:1 12:0');
  });

  it('can be inverted, or replaced by a steady level, at the pin', async () => {
    expect(await rs({ rsInverted: true }, 9, 11)).toBe('0:1 45:0 51:1');
    expect(await rs({ rsSource: 'high' }, 0, 12)).toBe('0:1');
    expect(await rs({ rsSource: 'high', rsInverted: true }, 0, 12)).toBe('0:0');
  });

  it('are inverted by the polarity override in the readout of one line only (7.4.14.4)', async () => {
    const fields: Fields = { shIntervals: 2, state15Length: 10, rsInvertLine1: true };
    expect(await rs(fields, 9, 11, 42, 0)).toBe('0:0 45:1 51:0');
    expect(await rs(fields, 9, 11, 42, 1)).toBe('0:0 42:1 45:0 51:1');
  });
});

describe('the SH pins in the readout', () => {
  it.each<[Fields, string]>([
    [{ sh3On: 20, sh3Off: 30 }, '0:0 30:1 40:0'],
    [{ sh3On: 30, sh3Off: 20 }, '0:0 10:1 30:0 40:1'],
    [{ sh3On: 20, sh3Off: 30, lineMultiplier: 4 }, '0:0 90:1 130:0'],
    [{ sh3On: 0, sh3Off: 65535 }, '0:0 10:1'],
    [{ sh3On: 20, sh3Off: 30, sh3InvertLine0: true }, '0:0 10:1 30:0 40:1'],
  ])('follow %j', async (fields, expected) => {
    expect(show(await edgesOf(await running({ sh3Active: true, ...fields }), 'SH3'))).toBe(expected);
  });

  it.each<[Fields, string[]]>([
    // Each lamp is lit in the line before the one that reads it out.
    [{ sensorMode: 'cis-a', shIntervals: 4 }, ['2', '3', '4', '1']],
    [{ sensorMode: 'cis-b', shIntervals: 3 }, ['2', '3', '1']],
    [{ sensorMode: 'cis-b', shIntervals: 2, cisColours: 'RB' }, ['3', '1']],
    [{ sensorMode: 'cis-a', shIntervals: 1 }, ['1234']],
    [{ sensorMode: 'ccd', shIntervals: 2 }, ['1234', '1234']],
  ])('with %j light the lamps %j in turn', async (fields, expected) => {
    const lamps = range(4, 1).flatMap((n) => [
      [`sh${n}Active`, true],
      [`sh${n}Off`, 100],
    ]);
    const host = await running({ ...Object.fromEntries(lamps), ...fields });
    for (const [line, lit] of expected.entries()) {
      for (const n of range(4, 1)) {
        const edges = await edgesOf(host, `SH${n}`, { line });
        expect(edges.some(([, level]) => level === 1)).toBe(lit.includes(String(n)));
      }
    }
  });

  it.each<[Fields, string]>([
    [{ sh2Monitor: 'red-sample' }, '0:0 22:1 38:0'],
    [{ sh2Monitor: 'green-sample', greenSampleStop: 30 }, '0:0 22:1 30:0'],
    [{ sh2Monitor: 'blue-clamp', pixelPhase: 1 }, '0:0 7:1 23:0'],
    [{ sh2Monitor: 'pixel-phase', pixelPhase: 2 }, '0:0 14:1 35:0'],
    [{ sh2Monitor: 'blue-sample', monitorTrigger: true }, '0:1 7:0 14:1 21:0 28:1 35:0'],
    [{ dataClockOnSh2: true }, '0:1 7:0 14:1 21:0 28:1 35:0'],
  ])('show an internal signal with %j', async (fields, expected) => {
    const host = await running({ sh2Active: true, ...fields });
    expect(show(await edgesOf(host, 'SH2', { from: 20, to: 21 }), 42, 20)).toBe(expected);
    expect(raised(host)).toEqual(['pin-overridden']);
  });
});

describe('slave mode (7.4.15.2)', () => {
  it('takes the line period from SH_R, not from Line Length', async () => {
    const host = await running({ master: false });
    await host.line(333);
    const lines = await host.capture(2);
    expect(lines.map((line) => [line.periodPixels, line.codes.R.length])).toEqual([
      [333, 323],
      [333, 323],
    ]);
    expect(raised(host)).toEqual([]);
  });

  it('makes one line for one pulse, and that line begins the scan', async () => {
    const host = await running({ master: false });
    await host.wait(0.01);
    await host.pulse('SH_R');
    const lines = await host.capture(3);
    expect(lines.map((line) => wordsOf(line)[0] >> 16)).toEqual([0b11111]);
    expect(raised(host)).toEqual(['no-line-trigger']);
  });

  it('a master takes no notice of SH_R', async () => {
    const host = await running();
    await host.line(333);
    expect((await nextLine(host)).periodPixels).toBe(210);
  });
});
