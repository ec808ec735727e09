import { describe, expect, it } from '@jest/globals';
import { openLocalBoard } from '@scantwin/board';
import { Host } from '@scantwin/host';

/** An LM98501 at 27 MHz, with lines of 108 pixels: 4 µs each. */
async function running() {
  const host = new Host(openLocalBoard({ chip: 'lm98501' }));
  await host.set({ autoBlack: false, serialOutput: true });
  await host.input({ kind: 'ramp', fromVolts: 0.1, toVolts: 0.9 });
  await host.line(108);
  return host;
}

const until = async (host: Host, picoseconds: number) =>
  (await host.perform({ kind: 'until', picoseconds }))[0];
const peek = async (host: Host) => (await host.perform({ kind: 'peek' }))[0].status;

describe('a simulator that owns time', () => {
  it('gets each line once, with the words of a capture, however it cuts the time', async () => {
    const [host, other] = [await running(), await running()];
    const lines = [];
    for (const time of [1, 1000, 4e6, 4e6 + 1, 3e6, 15e6]) lines.push(...(await until(host, time)).lines);

    expect(lines.map((line) => line.startPicoseconds)).toEqual([0, 4e6, 8e6, 12e6]);
    expect(lines.map(({ words }) => words.filter((_, half) => half % 2 === 0))).toEqual(
      (await other.capture(4)).map(({ lanes }) => lanes.DOUT),
    );
    expect(await peek(host)).toMatchObject({ picoseconds: 15e6, nextLinePicoseconds: 16e6 });
  });

  it('can preview a line, and leave the board as it was', async () => {
    const [host, other] = [await running(), await running()];
    const preview = async () => (await host.perform({ kind: 'until', picoseconds: 1, isPreview: true }))[0];
    const made = await until(other, 1);

    expect(made.lines).toHaveLength(1);
    expect([await preview(), await preview()]).toMatchObject(
      Array(2).fill({ lines: made.lines, diagnostics: [] }),
    );
    expect(await peek(host)).toMatchObject({ picoseconds: 0, nextLinePicoseconds: 0 });
    expect((await until(host, 1)).lines).toEqual(made.lines);
  });

  it('stops short of a time that is too many lines away', async () => {
    const { picoseconds, lines } = await until(await running(), 1e12);
    expect(picoseconds).toBe(4e6 * lines.length);
    expect(picoseconds).toBeLessThan(1e11);
  });

  it('makes no mistake of a chip that is stopped', async () => {
    const host = new Host(openLocalBoard());
    expect(await until(host, 5e9)).toMatchObject({ picoseconds: 5e9, lines: [], diagnostics: [] });
  });

  it('sees the next read-back without taking it, and is told when its lines are over', async () => {
    const host = await running();
    await until(host, 1);
    await host.write(0, 0x5a);
    await host.spi(13, 0x1000);
    expect([await peek(host), await peek(host)]).toMatchObject(
      Array(2).fill({ readBack: 0x5a, dropsLines: false }),
    );
    await host.pin('RESET', 1);
    expect((await peek(host)).dropsLines).toBe(true);
  });

  it('reports what it saw on the pins, with its time, and only that', async () => {
    const host = await running();
    const report = { code: 'setup-hold', message: 'SDI is late', picoseconds: 1500 };
    await host.perform({ kind: 'report', report });
    expect(host.diagnostics).toContainEqual(expect.objectContaining({ ...report, severity: 'error' }));
    await expect(host.perform({ kind: 'report', report: { ...report, code: 'no-clock' } })).rejects.toThrow(
      'setup-hold',
    );
  });
});

describe("the LM98722's least time between frames (6.6, notes 4 and 5)", () => {
  it.each([
    [{}, 6],
    [{ pllMode: 'multiply-spread-all', clockMultiplyM: 1, clockDivideN: 0 }, 6],
    [{ pllMode: 'multiply-spread-all', clockMultiplyM: 0, clockDivideN: 2 }, 18],
    [{ pllMode: 'spread-all', spreadEnable: true }, 7],
  ])('with %j is %i clocks', async (fields, clocks) => {
    const host = new Host(openLocalBoard());
    await host.set(fields);
    expect((await peek(host)).enableHighClocks).toBeCloseTo(clocks);
  });
});

describe('a capture with latency', () => {
  it("has each word 7 clocks late, as the LM98501's AC table says", async () => {
    const [host, other] = [await running(), await running()];
    const wordsOf = (lines: Awaited<ReturnType<Host['capture']>>) =>
      lines.flatMap(({ lanes }) => [...lanes.DOUT]);
    expect(await host.latencyWords()).toBe(7);
    expect(wordsOf(await host.capture(2, { latency: true }))).toEqual(
      [...Array(7).fill(0), ...wordsOf(await other.capture(2))].slice(0, 216),
    );
  });
});
