import { describe, expect, it } from '@jest/globals';
import { raised, range } from '../observe';
import { levels, LOOP_OFF, poweredUp } from './bench';

/** Table 2, by its bits. */
const DEFAULTS = [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0x10, 0x4e, 0, 0xaa, 0x5a];

async function all(host) {
  const values = [];
  for (const address of range(16)) values.push(await host.read(address));
  return values;
}

describe("the LM98501's registers", () => {
  it('hold their defaults at power-up, and again after RESET', async () => {
    const host = poweredUp();
    expect(await all(host)).toEqual(DEFAULTS);
    for (const address of [0x0, 0x8, 0xb, 0xe]) await host.write(address, 0x33);
    await host.pulse('RESET');
    expect(await all(host)).toEqual(DEFAULTS);
    expect(raised(host)).toEqual([]);
  });

  it('take no frames while RESET is high, or CLK is stopped', async () => {
    const host = poweredUp();
    await host.pin('RESET', 1);
    await host.write(0, 1);
    await host.pin('RESET', 'z');
    await host.clock(0);
    await host.write(0, 2);
    await host.clock(27e6);
    expect(await host.read(0)).toBe(0);
    expect(raised(host)).toEqual(['held-in-reset', 'no-clock']);
  });

  it('keep the offsets read-only until the black loop is off', async () => {
    const host = poweredUp();
    await host.write(0x5, 50);
    expect([await host.read(0x5), raised(host)]).toEqual([0, ['read-only-write']]);
    await host.write(0xc, LOOP_OFF);
    await host.write(0x5, 50);
    expect([await host.read(0x5), raised(host)]).toEqual([50, []]);
  });

  it('store no undefined bits', async () => {
    const host = poweredUp();
    await host.write(0xa, 0xff);
    await host.write(0xd, 0xff);
    expect([await host.read(0xa), await host.read(0xd), raised(host)]).toEqual([
      0x0f,
      0x38,
      ['reserved-write'],
    ]);
  });
});

describe("the LM98501's serial port", () => {
  it('takes the last 13 bits of a frame, and ignores a shorter one', async () => {
    const host = poweredUp();
    await host.spi(13, 0b0_0001_1010_0101);
    await host.spi(16, 0b111_0_0010_0011_1100);
    await host.spi(12, 0b0011_1111_1111);
    expect((await all(host)).slice(1, 4)).toEqual([0xa5, 0x3c, 0]);
    expect(raised(host)).toEqual(['short-frame']);
  });

  it('answers a read in the next frame', async () => {
    const host = poweredUp();
    const read = 0b1_1100_0000_0000;
    expect((await host.spi(13, read)).sdo).toBe('z'.repeat(13));
    expect((await host.spi(13, read)).sdo).toBe('01001110zzzzz');
    await host.write(0xc, 0x0e);
    await host.line(200);
    await levels(host, 0);
    await host.capture(1);
    expect(raised(host)).toEqual([]);
    await host.spi(13, read);
    expect([(await host.spi(13, read)).sdo, raised(host)]).toEqual(['z'.repeat(13), ['output-disabled']]);
  });
});
