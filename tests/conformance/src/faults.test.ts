import { describe, expect, it } from '@jest/globals';
import { openLocalBoard } from '@scantwin/board';
import { prepareChain } from '@scantwin/driver';
import { faultCatalogue } from '@scantwin/faults';
import { Host, meanCode } from '@scantwin/host';

/** Sends 0xAA55 in every word: 1010101 on TXOUT0, and 1010100 on TXOUT1. */
async function patternBoard(seed = 1) {
  const host = new Host(openLocalBoard({ seed }));
  await host.input({ kind: 'levels', blackVolts: 0, whiteVolts: 0 });
  await host.set({ state0Length: 8, afePattern: '0xAA55', outputEnable: true, master: true, lock: true });
  return host;
}

const sensorBoard = async () => (await prepareChain(openLocalBoard({ ideal: true }))).host;
const lanesAt = ({ lanes }, word = 100) => [lanes.TXOUT0[word], lanes.TXOUT1[word]];
const fired = (host) => host.diagnostics.filter(({ code }) => code === 'fault-fired');
/** Green's signal above the calibrated black of 2048. */
const signal = (line, from = 2000, to = 2100) => meanCode([line], 'G', 64 + from, 64 + to) - 2048;

describe('link faults', () => {
  it.each([
    [{ kind: 'stuck-lane', lane: 'TXOUT1', level: 1 }, [0b1010101, 0b1111111]],
    [{ kind: 'swapped-lanes', lane: 'TXOUT0', other: 'TXOUT1' }, [0b1010100, 0b1010101]],
    [{ kind: 'bit-slip', lane: 'TXOUT1', bits: 2 }, [0b1010101, 0b0010101]],
  ])('%j acts on the chosen lines only, and is reported', async (fault, expected) => {
    const host = await patternBoard();
    await host.fault({ ...fault, after: 1, lasts: 2 });
    const clean = [0b1010101, 0b1010100];
    expect((await host.capture(4)).map((line) => lanesAt(line))).toEqual([clean, expected, expected, clean]);
    expect(fired(host)).toMatchObject([{ line: 1, message: expect.stringContaining(fault.kind) }]);
  });

  it('flips bits at the rate asked, the same ones for one seed at any block size', async () => {
    const words = async (seed, blockSamples) => {
      const host = await patternBoard(seed);
      await host.fault({ kind: 'bit-errors', rate: 1e-3 });
      const all = [];
      for await (const { planes } of host.listen(8, blockSamples))
        for (const word of planes[0]) all.push(word & 0xffff);
      return all;
    };
    const first = await words(1);
    // 8 lines × 3 × 4168 words × 16 bits × 0.001 = 1600, with a standard deviation of 40
    expect(Math.abs(first.filter((word) => word !== 0xaa55).length - 1600)).toBeLessThan(200);
    expect(await words(1, 1)).toEqual(first);
    expect(await words(2)).not.toEqual(first);
  });

  it('loses lines to a stopped clock until it is cleared', async () => {
    const host = await patternBoard();
    await host.fault({ kind: 'lost-clock', after: 2 });
    expect(await host.capture(5)).toHaveLength(2);
    await host.clearFaults();
    await host.fault({ kind: 'dropped-line' });
    expect(await host.capture(5)).toHaveLength(4);
  });

  it('shows an unlocked PLL in the status bit and on the lanes', async () => {
    const host = await patternBoard();
    await host.fault({ kind: 'pll-unlock', lasts: 1 });
    expect(await host.get('pllLocked')).toBe(false);
    const words = [];
    for await (const { planes } of host.listen(2, 1)) words.push(planes[0][100] & 0xffff);
    expect([words[0] === 0xaa55, words[1] === 0xaa55, await host.get('pllLocked')]).toEqual([
      false,
      true,
      true,
    ]);
  });
});

describe('serial and register faults', () => {
  it('corrupt the chosen frame', async () => {
    const host = new Host(openLocalBoard());
    await host.fault({ kind: 'corrupt-frame', after: 2, bit: 0 });
    for (const word of [0x1f01, 0x0110, 0x0220, 0x0330]) await host.spi(16, word);
    expect([await host.read(1), await host.read(2), await host.read(3)]).toEqual([0x10, 0x21, 0x30]);
    expect(fired(host)).toMatchObject([{ frame: 3 }]);
  });

  it('flip a bit of a locked register at the chosen line', async () => {
    const host = await patternBoard();
    await host.fault({ kind: 'register-upset', register: 'bluePga', bit: 7, after: 1000 });
    await host.skip(999);
    expect(await host.read('bluePga')).toBe(0x61);
    await host.wait(0.01);
    expect([await host.read('bluePga'), fired(host)[0].line]).toEqual([0xe1, 1000]);
  });
});

describe('lamp and sensor faults', () => {
  /** 5507 pixels at 15 MHz. */
  const LINE_SECONDS = 5507 / 15e6;
  const ratios = async (fault, lines) => {
    const host = await sensorBoard();
    const [before] = await host.capture(1);
    await host.fault(fault);
    // A line is read out after the line in which it was exposed.
    await host.skip(1);
    return (await host.capture(lines)).map((line) => signal(line) / signal(before));
  };

  it('warm the lamp up', async () => {
    const found = await ratios({ kind: 'lamp-warm-up', level: 0.6, seconds: 10 * LINE_SECONDS }, 11);
    expect([found[0], found[10]]).toEqual([expect.closeTo(0.6, 2), expect.closeTo(1 - 0.4 / Math.E, 2)]);
  });

  it('make it flicker', async () => {
    const found = await ratios({ kind: 'lamp-flicker', depth: 0.1, hz: 1 / (20 * LINE_SECONDS) }, 16);
    expect([found[0], found[5], found[15]]).toEqual([1, 1.1, 0.9].map((level) => expect.closeTo(level, 2)));
  });

  it('make it fail', async () => {
    expect(await ratios({ kind: 'lamp-failure', after: 1 }, 2)).toEqual([
      expect.closeTo(1, 2),
      expect.closeTo(0, 2),
    ]);
  });

  it('kill a pixel, and shade some under dust', async () => {
    const host = await sensorBoard();
    await host.fault({ kind: 'dead-pixels', pixel: 2000 });
    await host.fault({ kind: 'dust', pixel: 2010, width: 3, level: 0.5 });
    const [line] = await host.capture(1);
    const shares = [1999, 2000, 2009, 2010, 2012, 2013].map(
      (pixel) => signal(line, pixel, pixel + 1) / signal(line, 2005, 2006),
    );
    expect(shares).toEqual([1, 0, 1, 0.5, 0.5, 1].map((share) => expect.closeTo(share, 1)));
  });

  it('heat a pixel, or the whole sensor', async () => {
    const host = await sensorBoard();
    await host.input({ kind: 'dark' });
    await host.skip(1);
    const darkSignal = (line, pixel) => line.codes.G[64 + pixel] - line.codes.G[5];
    const [cool] = await host.capture(1);
    await host.fault({ kind: 'temperature', celsius: 25 + 3 * 8 });
    await host.fault({ kind: 'hot-pixels', pixel: 300, voltsPerSecond: 8 * 1.4 });
    const [hot] = await host.capture(1);
    // The profile's dark signal is 1.4 V/s: three doublings, and as much again on the hot pixel.
    expect(darkSignal(hot, 100) / darkSignal(cool, 100)).toBeCloseTo(8, -0.3);
    expect(darkSignal(hot, 300) / darkSignal(hot, 100)).toBeCloseTo(2, 1);
  });
});

describe('every fault', () => {
  it.each(Object.keys(faultCatalogue))('%s fires with no settings', async (kind) => {
    const host = await patternBoard();
    await host.fault({ kind });
    await host.read(0);
    await host.capture(2);
    expect(fired(host)).toHaveLength(1);
  });

  it.each([
    [{ kind: 'dusty' }, 'did you mean "dust"'],
    [{ kind: 'dust', cout: 1 }, 'did you mean "count"'],
    [{ kind: 'bit-errors', rate: 2 }, 'rate must be a number from 0 to 0.1'],
    [{ kind: 'stuck-lane', lane: 'TXOUT3' }, 'unknown data lane'],
    [{ kind: 'register-upset', register: 'redPag' }, 'did you mean "redPga"'],
  ])('%j is refused', async (fault, message) => {
    await expect((await patternBoard()).fault(fault)).rejects.toThrow(message);
  });
});
