import { describe, expect, it } from '@jest/globals';
import { edgesOf, inspect, raised } from '../observe';
import {
  BASELINE,
  CDS,
  HOLD,
  meanCode,
  poweredUp,
  running,
  scanning,
  shortCcd,
  writeAll,
  type Writes,
} from './bench';

const edges = (...four: number[]): Writes => four.map((edge, index) => [0x20 + index, edge]);
const expectWhite = (code: number) => expect(Math.abs(code / 8192 - 1)).toBeLessThan(0.005);

describe('CLAMP and SAMPLE', () => {
  it("take 1 V from the standard board's CCD at their baseline edges", async () => {
    const host = await scanning();
    expectWhite(await meanCode(host));
    expect(raised(host)).toEqual([]);
  });

  it('miss a sensor that is half a pixel later, until SAMPLE wraps round', async () => {
    const host = await scanning([], { wiring: { outputDelayNs: 5 + 12.5 } });
    expect(await meanCode(host)).toBeLessThan(1000);
    expect(raised(host)).toEqual(['sample-timing']);
    for (const later of [edges(40, 60, 8, 28), edges(40, 58, 62, 28)]) {
      await writeAll(host, later);
      expectWhite(await meanCode(host));
      expect(raised(host)).toEqual([]);
    }
  });

  it('show on DTM0 and DTM1 in every other pixel, 6 ns + 3/64 of a period after INCLK', async () => {
    const host = await running([...CDS, [0x09, 0x08]]);
    const rises = async (pin: string) =>
      (await edgesOf(host, pin, { to: 4 }))
        .filter(([pixel, level]) => pixel > 0 && level === 1)
        .map(([pixel]) => pixel);
    const at = (pixel: number, edge: number) => expect.closeTo(pixel + 6 / 25 + (3 + edge) / 64, 2);
    expect(await rises('DTM0')).toEqual([at(0, 8), at(2, 8)]);
    await host.write(0x09, 0x10);
    expect(await rises('DTM1')).toEqual([at(1, 40), at(3, 40)]);
    await host.write(0x09, 0x18);
    expect([await rises('DTM0'), (await rises('DTM1')).length]).toEqual([[at(1, 0), at(3, 0)], 4]);
  });
});

describe('the input', () => {
  it('is VCLP minus the pin in sample-and-hold mode', async () => {
    const host = await scanning(HOLD, { sensor: { dcVolts: 2.2 }, inputs: { coupling: 'dc' } });
    expectWhite(await meanCode(host));
    await host.write(0x04, 0x75);
    expectWhite((await meanCode(host)) - 819);
    expect(raised(host)).toEqual([]);
  });

  it('droops in that mode behind a capacitor', async () => {
    const host = await scanning(HOLD, { inputs: { capacitorFarads: 10e-9 } });
    await host.capture(1);
    expect(raised(host)).toEqual(['input-droop']);
  });

  it.each([
    ['sample-and-hold mode', HOLD, true],
    ['sample-and-hold mode with gating', [...HOLD, [0x00, 0x68]], false],
    ['CDS mode', CDS, true],
    ['CDS mode with gating', [...CDS, [0x00, 0x69]], false],
  ] as [string, Writes, boolean][])(
    'with CLPIN on lit pixels in %s is reported if that spoils it',
    async (_, writes, isSpoilt) => {
      const host = await scanning(writes, { inputs: { capacitorFarads: 10e-6 } });
      await host.timing({ clampTo: 190 });
      await host.skip(5000);
      host.takeDiagnostics();
      expect((await meanCode(host)) < 0.9 * 8192).toBe(isSpoilt);
      expect(raised(host)).toEqual(isSpoilt ? ['line-window'] : []);
    },
  );

  it('needs neither CLPIN nor VCLP in CDS mode, if a divider sets its level', async () => {
    const board = shortCcd({ parts: { dividerOhms: 10e3, dividerVolts: 2 } });
    const host = poweredUp({ board });
    await writeAll(host, [...BASELINE, ...CDS, [0x01, 0x40]]);
    await host.timing({ intervalPixels: 100, clampTo: 0 });
    await host.line(300);
    await host.wait(10e-3);
    expectWhite(await meanCode(host));
    expect(raised(host)).toEqual([]);
  });

  it.each([[[0x04, 0x54]], [[0x01, 0x40]], [[0x04, 0x60]]] as const)(
    'has no usable DC level after %j',
    async (write) => {
      const host = await scanning([write]);
      expect(await meanCode(host)).toBeLessThan(4000);
      expect(raised(host)).toEqual(['input-bias']);
    },
  );
});

describe('the DLL', () => {
  it.each([
    [5e6, 0x50],
    [7e6, 0x40],
    [9e6, 0x31],
    [12e6, 0x21],
    [20e6, 0x12],
  ])('at %d Hz locks only with the ranges %d', async (hz, ranges) => {
    const host = await running();
    await host.clock(hz);
    await host.capture(1);
    expect([await host.read(0x07), raised(host)]).toEqual([1, ['dll-setup']]);
    await host.write(0x25, ranges);
    await host.capture(1);
    expect([await host.read(0x07), raised(host)]).toEqual([0, []]);
  });

  it('keeps a false lock from too slow a range, and spoils the image, until it is reset', async () => {
    const host = await scanning([
      [0x25, 0x50],
      [0x28, 0x0f],
      [0x25, 0x02],
    ]);
    expect(await meanCode(host)).toBeLessThan(1000);
    expect([await host.read(0x07), raised(host)]).toEqual([1, ['dll-setup', 'sample-timing']]);
    await host.write(0x28, 0x0f);
    expectWhite(await meanCode(host));
    expect([await host.read(0x07), raised(host)]).toEqual([0, []]);
  });

  it('locks afresh when the clock changes to suit the range', async () => {
    const host = await running([[0x25, 0x21]]);
    await host.clock(12e6);
    expect(await host.read(0x07)).toBe(0);
  });
});

it('has a latency of 10 clocks', async () => {
  const { decoder } = await inspect(await running());
  expect([decoder.link().latencyWords, decoder.describe().latencyAdcClocks]).toEqual([10, 10]);
});

describe('a mistake', () => {
  it.each([
    ['timing-mode', 1, [[0x00, 0x01]]],
    ['timing-mode', 1, [[0x06, 0x07]]],
    ['sample-edges', 1, [[0x23, 0x28]]],
    ['sample-edges', 1, [...CDS, [0x21, 0x30]]],
    ['sample-edges', 1, [...CDS, [0x23, 0x10]]],
    ['power-trim', 1, [[0x03, 0x00]]],
    [
      'power-trim',
      1,
      [
        [0x02, 0x01],
        [0x15, 0xfe],
      ],
    ],
    ['reserved-write', 1, [[0x24, 0x00]]],
    ['powered-down', 0, [[0x01, 0x80]]],
    ['output-disabled', 0, [[0x05, 0x0a]]],
    ['output-disabled', 0, [[0x05, 0x8e]]],
    ['link-swing', 0, [[0x05, 0x0c]]],
  ] as [string, number, Writes][])(
    'is reported as %s, with %d lines, after %j',
    async (code, lines, writes) => {
      const host = await running(writes, { board: { link: { minimumSwingVolts: 0.3 } } });
      expect([(await host.capture(1)).length, raised(host)]).toEqual([lines, [code]]);
    },
  );

  it('in the clock or the line timing is reported', async () => {
    const host = await running();
    await host.clock(45e6);
    expect(raised(host)).toEqual(['clock-range']);
    await host.clock(40e6);
    await host.line(0);
    expect([await host.capture(1), raised(host)]).toEqual([[], ['no-line-trigger']]);
  });
});
