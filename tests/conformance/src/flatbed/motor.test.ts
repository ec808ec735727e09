import { describe, expect, it } from '@jest/globals';
import { openLocalBoard } from '@scantwin/board';
import { Host } from '@scantwin/host';

const open = (carriage = {}) =>
  new Host(openLocalBoard({ board: { carriage: { startMm: 25.4, ...carriage } } }));
const codes = (host) => host.diagnostics.map(({ code }) => code);
/** The standard motor has 2400 steps an inch. */
const stepsOf = async (host) => Math.round(((await host.carriage()).positionMm / 25.4) * 2400);

async function stepAt(host, speeds, level = 1) {
  await host.pin('DIR', level);
  for (const speed of speeds) {
    await host.pulse('STEP');
    await host.wait(1 / speed);
  }
}

describe('a move', () => {
  it('ramps up, cruises and ramps down in board time', async () => {
    const host = open();
    await host.move({ steps: 1000, stepsPerSecond: 10_000, stepsPerSecond2: 1e6 });
    // Each ramp takes 10 ms and 50 steps, and the 900 between take 90 ms.
    for (const [seconds, steps] of [
      [0.004, 8],
      [0.006, 50],
      [0.09, 950],
      [0.009, 999.5],
    ]) {
      await host.wait(seconds);
      const { positionMm, isMoving } = await host.carriage();
      expect((positionMm / 25.4) * 2400 - 2400).toBeCloseTo(steps, 6);
      expect(isMoving).toBe(true);
    }
    await host.wait(0.001);
    expect(await host.carriage()).toMatchObject({ isMoving: false, isHome: false, steps: 1000 });
    expect(codes(host)).toEqual([]);
  });

  it('waits for the one before it, and finds home to the step', async () => {
    const host = open();
    await host.move({ steps: 100, stepsPerSecond: 2000 });
    await host.move({ steps: -2499, stepsPerSecond: 2000 });
    await host.wait(2);
    expect((await host.carriage()).isHome).toBe(false);
    await stepAt(host, [100], 0);
    expect(await host.carriage()).toEqual({ isHome: true, isMoving: false, steps: -2400, positionMm: 0 });
  });

  it.each([
    [{ stepsPerSecond: 4000 }, /pull-in speed of 2000/],
    [{ stepsPerSecond: 4000, stepsPerSecond2: 3e6 }, /limit of 2000000/],
    [{ stepsPerSecond: 50_000, stepsPerSecond2: 2e6 }, /top speed of 48000/],
  ])('loses steps at %j', async (speeds, reason) => {
    const host = open();
    await host.move({ steps: 4000, ...speeds });
    await host.wait(2);
    expect((await host.carriage()).steps).toBe(4000);
    expect((await stepsOf(host)) - 2400).toBeLessThan(2100);
    expect(host.diagnostics).toMatchObject([{ code: 'steps-lost', message: expect.stringMatching(reason) }]);
  });

  it.each([
    [-3000, -3],
    [40_000, 385],
  ])('of %i steps ends at the stop at %i mm, and says so only then', async (steps, mm) => {
    const host = open();
    await host.move({ steps, stepsPerSecond: 2000 });
    await host.wait(1);
    expect(codes(host)).toEqual([]);
    await host.wait(30);
    expect((await host.carriage()).positionMm).toBeCloseTo(mm, 1);
    expect(codes(host)).toEqual(['end-stop']);
  });

  it('can be stopped short of the end stop', async () => {
    const host = open();
    await host.move({ steps: -100_000, stepsPerSecond: 10_000, stepsPerSecond2: 1e6 });
    await host.wait(0.10505);
    await host.stop();
    await host.wait(60);
    // 50 steps of ramp, 950.5 at speed, and 10000² / (2 × 2000000) = 25 of braking.
    expect(await host.carriage()).toMatchObject({ steps: -1026, isMoving: false });
    expect(await stepsOf(host)).toBe(2400 - 1026);
    expect(codes(host)).toEqual([]);
  });

  it('goes on from a snapshot', async () => {
    const [host, other] = [open(), new Host(openLocalBoard())];
    await host.move({ steps: -3000, stepsPerSecond: 2000 });
    await host.wait(0.5);
    await other.restore(await host.save());
    expect(await stepsOf(other)).toBe(1400);
    await other.wait(1);
    expect(codes(other)).toEqual(['end-stop']);
  });

  it('is refused on a board with no carriage', async () => {
    await expect(new Host(openLocalBoard()).stop()).rejects.toThrow(/no carriage/);
  });
});

describe('STEP and DIR', () => {
  const ramp = (count, stepsPerSecond2) =>
    Array.from({ length: count }, (_, n) => Math.sqrt(2000 ** 2 + 2 * stepsPerSecond2 * n));

  it.each([
    ['at the pull-in speed', Array(300).fill(2000)],
    ['up a ramp', ramp(300, 1.9e6)],
    ['up a ramp, on a timer of 1 µs', ramp(700, 1e6).map((speed) => 1e6 / Math.round(1e6 / speed))],
    ['in bursts', Array.from({ length: 300 }, (_, n) => (n % 3 ? 1e9 : 600))],
  ])('are followed %s', async (_, speeds) => {
    const host = open();
    await stepAt(host, speeds);
    expect(await stepsOf(host)).toBe(2400 + speeds.length);
    expect(codes(host)).toEqual([]);
  });

  it.each([
    ['above the pull-in speed', Array(300).fill(2500)],
    ['up too steep a ramp', ramp(300, 4e6)],
    ['with no time between', Array(300).fill(1e12)],
  ])('lose steps %s', async (_, speeds) => {
    const host = open();
    await stepAt(host, speeds);
    expect(await stepsOf(host)).toBeLessThan(2400 + 260);
    expect(new Set(codes(host))).toEqual(new Set(['steps-lost']));
  });
});

describe('a board that cannot be built', () => {
  it.each([
    [{ carriage: { pageFromMm: 100 } }, /page lies beyond the bed/],
    [{ carriage: { stripMm: 15 } }, /strip runs into the page/],
    [{ carriage: { stripMm: 1 } }, /do not fit on the white strip/],
    [{ carriage: { startMm: -4 } }, /outside the end stops/],
    [{ carriage: { maxStepsPerSecond: 100 } }, /above maxStepsPerSecond/],
    [{ sensor: { segmentOrder: [0, 2, 2, 3] } }, /each of 0 to 3 once/],
    [{ sensor: { segmentOrder: [0, 1], activePixels: 99 } }, /do not divide among 2 segments/],
  ])('is refused: %j', (board, reason) => {
    expect(() => openLocalBoard({ board })).toThrow(reason);
  });
});
