import { describe, expect, it } from '@jest/globals';
import { raised, range } from '../observe';
import { BASELINE, levels, type Lm98640, meanCode, poweredUp, running, writeAll } from './bench';

const readAll = async (host: Lm98640) =>
  (await host.perform(...range(64).map((address) => ({ kind: 'read', address }) as const))).map(
    ({ value }) => value,
  );
// The DLL's reset bit clears itself.
const READ_BACK = BASELINE.map(([address, value]) => (address === 0x28 ? 0x0e : value));

describe('power-up', () => {
  it('leaves an ideal part at the baseline', async () => {
    expect(await readAll(poweredUp())).toEqual(READ_BACK);
  });

  it('leaves a real one with contents that follow the seed', async () => {
    const [a, again, b] = await Promise.all(
      [1, 1, 2].map((seed) => readAll(poweredUp({ ideal: false, seed }))),
    );
    expect(a).toEqual(again);
    expect(a).not.toEqual(b);
    expect(a.filter((value, address) => value !== READ_BACK[address]).length).toBeGreaterThan(25);
    expect(a[0x3e]).toBe(1);
  });

  it.each(range(12, 1))('is put right by the baseline, in either order, with seed %d', async (seed) => {
    const host = poweredUp({ ideal: false, seed });
    await writeAll(host, seed % 2 ? BASELINE : BASELINE.toReversed());
    expect(await readAll(host)).toEqual(READ_BACK);
    await host.line(200);
    await levels(host, 0.5);
    // The baseline has a first-stage gain of 2, and reference buffers for 10 MHz.
    expect(Math.abs((await meanCode(host)) / 8192 - 1)).toBeLessThan(0.007);
    expect(raised(host)).toEqual(['power-trim']);
  });

  it.each(range(12, 1))('is reported if the host writes nothing, with seed %d', async (seed) => {
    const host = poweredUp({ ideal: seed === 1, seed });
    await host.line(200);
    await host.wait(1e-4);
    await host.capture(1);
    expect(raised(host)).toContain('baseline-not-written');
  });

  it('names the one register that was left out', async () => {
    const host = poweredUp();
    await writeAll(
      host,
      BASELINE.filter(([address]) => address !== 0x24),
    );
    await host.capture(1);
    expect(host.diagnostics.find(({ code }) => code === 'baseline-not-written')).toMatchObject({
      severity: 'error',
      message: expect.stringContaining('(0x24)'),
      advice: expect.stringContaining('0x34'),
    });
  });
});

describe('a write', () => {
  it.each([
    [0x3e, 0x02, 'read-only-write'],
    [0x07, 0x01, 'read-only-write'],
    [0x00, 0x06, 'reserved-write'],
    [0x04, 0x7e, 'reserved-write'],
    [0x03, 0x52, 'reserved-write'],
    [0x1d, 0x61, 'reserved-write'],
    [0x25, 0x03, 'reserved-write'],
    [0x34, 0x70, 'reserved-write'],
  ])('to %d of %d is a %s', async (address, value, code) => {
    const host = await running();
    await host.write(address, value);
    expect(raised(host)).toEqual([code]);
  });

  it("to 0x1D, where PGA1's place would put PGA2, is an error", async () => {
    const host = await running();
    await host.write(0x1d, 187);
    expect(host.diagnostics).toMatchObject([{ code: 'reserved-write', severity: 'error' }]);
  });
});

describe('the serial port', () => {
  it('takes a flag, a device bit, 6 address bits and a byte, and echoes the register in the next frame', async () => {
    const host = poweredUp();
    expect((await host.spi(16, 0x15a5)).sdo).toBe('z'.repeat(16));
    expect((await host.spi(16, 0xbe00)).sdo).toBe('10100101zzzzzzzz');
    expect((await host.spi(16, 0xbe00)).sdo).toBe('00000001zzzzzzzz');
  });

  it('floats SDO after a write once auto-read is off, and still answers a read', async () => {
    const host = poweredUp();
    await host.spi(16, 0x3c01);
    expect((await host.spi(16, 0x15a5)).sdo).toBe('z'.repeat(16));
    expect((await host.spi(16, 0x9500)).sdo).toBe('z'.repeat(16));
    expect((await host.spi(16, 0x9500)).sdo).toBe('10100101zzzzzzzz');
  });

  it.each([
    [16, 0x55a5, 'other-device'],
    [15, 0x15a5, 'short-frame'],
    [16, 0x95a5, 'read-with-data'],
  ])('does not write with %d bits of %d: %s', async (bits, value, code) => {
    const host = poweredUp();
    await host.spi(bits, value);
    expect(await host.read(0x15)).toBe(0x61);
    expect(raised(host)).toEqual([code]);
  });

  it('is dead without INCLK', async () => {
    const host = await running();
    await host.clock(0);
    expect((await host.spi(16, 0x15a5)).sdo).toBe('z'.repeat(16));
    expect(raised(host)).toEqual(['no-clock']);
    await host.clock(40e6);
    expect(await host.read(0x15)).toBe(0x61);
  });

  it('works while the chip is powered down', async () => {
    expect(
      await (
        await running([
          [0x01, 0x80],
          [0x15, 7],
        ])
      ).read(0x15),
    ).toBe(7);
  });
});
