import { describe, expect, it } from '@jest/globals';
import { raised, range } from '../observe';
import { CHIPS, nextLine, poweredUp, running, type SixChannel } from './bench';

const channels = range(6).flatMap(() => [0x00, 0x10, 0x80, 0x00]);
const blackLoop = [0x20, 0x20, 0x20, 0x0c, 0x84, 0x50, 0x40, 0x88];
const agc = [0x04, 0, 0, 0, 0, 0x10, 0xe0, 0, 0x28, 0, 0, 0x32, 0x54];
const patterns = range(8).fill(0);
/** The LM98620's table 12 and the LM98519's table 10, from address 0. */
// prettier-ignore
const RESETS = {
  lm98620: [0x2c, 0x04, 0x9d, 0, 0x83, 0xf7, 0, 0xa0, ...channels, ...blackLoop, 0x40, ...agc, 0x1f, 0x60, ...patterns],
  lm98519: [0x28, 0x10, 0x9c, 0, 0x00, 0x77, 0, 0x10, ...channels, ...blackLoop, 0x00, ...agc, 0x00, 0x00, ...patterns],
};

async function readAll(host: SixChannel): Promise<number[]> {
  const values: number[] = [];
  for (const address of range(64)) values.push(await host.read(address));
  return values;
}

describe.each(CHIPS)('the registers of the %s', (chip) => {
  it('power up at their reset values, which a host can write back without complaint', async () => {
    const host = poweredUp(chip);
    expect(await readAll(host)).toEqual(RESETS[chip]);
    for (const address of range(0x3e)) await host.write(address, RESETS[chip][address]);
    expect(raised(host)).toEqual([]);
  });

  it('go back to them on soft reset bit 0 and on RESETB, but not on bit 1', async () => {
    const host = await running(chip, { g2Pga: 77 });
    await host.write(0x06, 0x02);
    expect([await host.read(0x14), await host.read(0x06)]).toEqual([77, 0]);
    await host.write(0x06, 0x01);
    expect(await readAll(host)).toEqual(RESETS[chip]);
    await host.write(0x14, 77);
    await host.pulse('RESETB');
    expect(await readAll(host)).toEqual(RESETS[chip]);
  });

  it('take the last 15 bits of a frame, and discard a shorter one', async () => {
    const host = poweredUp(chip);
    expect((await host.spi(15, 0x085a)).sdo).toBe('z'.repeat(15));
    expect(await host.read(0x08)).toBe(0x5a);
    await host.spi(24, 0xff88a5);
    expect(await host.read(0x08)).toBe(0xa5);
    host.takeDiagnostics();
    await host.spi(14, 0x0811);
    expect(raised(host)).toContain('short-frame');
    expect(await host.read(0x08)).toBe(0xa5);
  });

  it('send read data in the first 8 clocks of the next frame, and float otherwise', async () => {
    const host = poweredUp(chip);
    expect((await host.spi(15, 0x4000 | 0x2400)).sdo).toBe('z'.repeat(15));
    expect((await host.spi(15, 0x0801)).sdo).toBe('10000100zzzzzzz');
    expect((await host.spi(15, 0x0802)).sdo).toBe('z'.repeat(15));
  });

  it('work without MCLK only until the port is set to use it', async () => {
    const host = poweredUp(chip);
    await host.clock(0);
    await host.write(0x08, 5);
    await host.write(0x01, 0x08);
    await host.write(0x08, 6);
    expect(raised(host)).toEqual(['no-clock']);
    await host.clock(35e6);
    expect(await host.read(0x08)).toBe(5);
  });

  it.each([
    [0x07, 0x55, 'read-only-write'],
    [0x33, 0x01, 'read-only-write'],
    [0x09, 0x11, 'read-only-write'],
    [0x34, 0x00, 'reserved-write'],
    [0x0b, 0x01, 'reserved-write'],
    [0x3e, 0x01, 'reserved-write'],
  ])('refuse a write to %i of %i, as %s', async (address, value, code) => {
    const host = poweredUp(chip);
    await host.write(address, value);
    expect(raised(host)).toEqual([code]);
    expect(await host.read(address)).toBe(RESETS[chip][address]);
  });

  it('report a reserved number of black pixels', async () => {
    const host = poweredUp(chip);
    await host.write(0x24, 0b00111_100);
    expect(raised(host)).toEqual(['reserved-write']);
  });
});

describe('page 128 of the LM98620', () => {
  it('holds six positions, apart from page 0', async () => {
    const host = await running('lm98620');
    await host.write(0x3f, 0x80);
    expect(await readAll(host)).toEqual([...range(6).fill(0x1f), ...range(57).fill(0), 0x80]);
    await host.write(0x00, 20);
    await host.write(0x3f, 0);
    expect([await host.read(0x00), await host.read([128, 0])]).toEqual([0x2c, 20]);
    await nextLine(host);
    expect(raised(host)).toEqual([]);
  });
});
