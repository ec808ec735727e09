import { describe, expect, it } from '@jest/globals';
import { type Spread, spreadLagPixels } from '@scantwin/timing';
import { inspect, raised, range } from '../observe';
import { change, type Fields, type Lm98722, nextLine, poweredUp, running, spreading } from './bench';

describe('the input clock', () => {
  it.each<[Fields, number, number]>([
    [{}, 45e6, 15e6],
    [{ inputClock: 'pixel-rate' }, 15e6, 15e6],
    [{ channels: 2 }, 40e6, 20e6],
    [{ channels: 1 }, 20e6, 20e6],
    [{ pllMode: 'multiply-spread-all', clockMultiplyM: 8, clockDivideN: 1 }, 10e6, 15e6], // 9 / 2
    [{ pllMode: 'multiply-spread-output', clockDivideN: 2 }, 90e6, 10e6],
    [{ pllMode: 'spread-all', clockMultiplyM: 8 }, 30e6, 10e6],
  ])('with %j, %i Hz gives %i pixels a second', async (fields, clockHz, pixelHz) => {
    // The line counter tells how many lines of 210 pixels have begun.
    const host = await running({ ...fields, afePattern: 'count', countRate: 'line' });
    await host.clock(clockHz);
    await host.wait(0.021);
    expect((await nextLine(host)).codes.R[0]).toBe((0.021 * pixelHz * 1000) / 210_000);
  });

  it.each([
    ['pixel-rate', 3, 0.66, 15],
    ['pixel-rate', 2, 1, 22.5],
    ['pixel-rate', 1, 1, 22.5],
    ['adc-rate', 3, 2, 45],
    ['adc-rate', 2, 2, 45],
    ['adc-rate', 1, 2, 22.5],
  ] as const)('at the %s in mode %i may be %f to %f MHz (6.6)', async (inputClock, channels, least, most) => {
    const host = await running({ inputClock, channels });
    for (const megahertz of [0.99 * least, least, most, 1.01 * most]) {
      const isLegal = megahertz === least || megahertz === most;
      raised(host);
      await host.clock(megahertz * 1e6);
      expect(raised(host)).toEqual(isLegal ? [] : ['clock-range']);
      expect(await host.get('pllLocked')).toBe(isLegal);
    }
  });

  it('comes from a crystal only with its driver on', async () => {
    const host = await running({}, { board: { clock: { source: 'crystal' } } });
    expect(await host.capture(1)).toEqual([]);
    expect(raised(host)).toEqual(['no-clock']);
    await host.set({ crystal: true });
    expect(await host.capture(1)).toHaveLength(1);
  });
});

describe('the PLL status', () => {
  it('is clear without a clock, and for 50 ms after it starts', async () => {
    const host = poweredUp();
    await host.clock(0);
    await host.wait(1);
    expect(await host.get('pllLocked')).toBe(false);
    await host.clock(45e6);
    expect(await host.get('pllLocked')).toBe(false);
    await host.wait(0.05);
    expect(await host.get('pllLocked')).toBe(true);
  });

  it.each<[Fields, boolean]>([
    [{ pllRange: 3 }, true],
    [{ pllAutoRange: false }, true],
    [{ pllAutoRange: false, pllRange: 3 }, false],
    [{ pllAutoRange: false, pllRange: 3, pll1LockOverride: true }, true],
    [{ pllMode: 'spread-all', spreadEnable: true }, false],
    [{ pllMode: 'spread-all', spreadEnable: true, pll2LockOverride: true }, true],
  ])('with %j is %s', async (fields, isLocked) => {
    expect(await (await running(fields)).get('pllLocked')).toBe(isLocked);
  });
});

describe('spread spectrum (7.3.8, table 2)', () => {
  /** The output clock's period in each pixel of one line, against the nominal. */
  async function sweep(host: Lm98722) {
    const spread = (await inspect(host)).decoder.link().spread as Spread;
    return range(210).map(
      (pixel) => spreadLagPixels(spread, 0, pixel + 1) - spreadLagPixels(spread, 0, pixel),
    );
  }
  const widthOf = (periods: number[]) => Math.max(...periods) - Math.min(...periods);

  it.each([0.05, 0.025, 0.0125, 0.00625].flatMap((width, code) => [1, 2].map((gain) => [code, gain, width])))(
    'width code %i at gain %i sweeps that many times %f, about the centre',
    async (code, gain, width) => {
      const host = await spreading();
      await host.set({ lock: false });
      await host.write([2, 0x1a], 0);
      await host.write([2, 0x1a], ((gain - 1) << 4) | (code << 2) | 0b11);
      const periods = await sweep(host);
      expect(widthOf(periods) / (gain * width)).toBeCloseTo(1, 1);
      expect(periods.reduce((sum, period) => sum + period)).toBeCloseTo(0, 9);
    },
  );

  it.each([1, 2, 4] as const)('makes %i sweeps in a line', async (spreadRate) => {
    const host = await spreading({ spreadRate });
    const periods = await sweep(host);
    expect(periods.filter((period, n) => period > 0 && !(periods[n - 1] > 0))).toHaveLength(spreadRate);
    expect(raised(host)).toEqual(['assumed']);
  });

  it('spreads the sensor clocks only if all clocks are spread', async () => {
    expect((await inspect(await spreading())).timing.spread).toBeDefined();
    const outputOnly = await inspect(await spreading({ pllMode: 'multiply-spread-output' }));
    expect(outputOnly.timing.spread).toBeUndefined();
    expect(outputOnly.decoder.link().spread).toBeDefined();
  });

  it('takes new settings only when they are loaded (7.3.10.4)', async () => {
    const host = await spreading();
    await change(host, { spreadWidth: 0.0125 });
    expect(widthOf(await sweep(host))).toBeCloseTo(0.025, 3);
    expect(raised(host)).toContain('spread-setup');
    await change(host, { spreadLoad: true });
    expect(widthOf(await sweep(host))).toBeCloseTo(0.0125, 3);
  });

  it.each<[number, Fields, boolean]>([
    [200, {}, false],
    [400, {}, true],
    [400, { fifoResetAtTrigger: true, resetHoldoff: 30 }, false],
  ])('with SH_R every %i pixels and %j, the FIFO slips: %s (7.3.9)', async (pixels, fields, slips) => {
    const host = await spreading({
      master: false,
      pllMode: 'multiply-spread-output',
      afePattern: 'count',
      ...fields,
    });
    await host.line(pixels);
    const lines = await host.capture(40);
    expect(lines.some(({ codes }) => codes.R[20] !== 20)).toBe(slips);
    expect(raised(host).includes('fifo-slip')).toBe(slips);
  });
});
