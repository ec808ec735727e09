import { describe, expect, it } from '@jest/globals';
import { raised, range } from '../observe';
import { poweredUp, running } from './bench';

// 7.4.25.3: the read flag, two device bits, five address bits, eight data bits.
const write = (address: number, data: number, device = 0) => (device << 13) | (address << 8) | data;
const read = (address: number, device = 0) => 0x8000 | write(address, 0, device);
const FLOATING = 'z'.repeat(16);

describe('the serial port', () => {
  it('shifts a read out in the first 8 clocks of the next frame', async () => {
    const host = poweredUp();
    expect((await host.spi(16, read(0x02))).sdo).toBe(FLOATING);
    expect((await host.spi(16, read(0x03))).sdo).toBe('11000010zzzzzzzz');
    expect((await host.spi(24, read(0x03))).sdo).toBe(`10000010${FLOATING}`);
  });

  it('gives back what was written, as the register took it', async () => {
    const host = poweredUp();
    await host.spi(16, write(0x08, 0xe5));
    expect((await host.spi(16, read(0))).sdo).toBe('00100101zzzzzzzz');
  });

  it('without a clock still writes and reads, but gives no free read-back', async () => {
    const host = poweredUp();
    await host.clock(0);
    await host.wait(0.05);
    await host.spi(16, write(0x08, 0x25));
    expect((await host.spi(16, read(0x08))).sdo).toBe(FLOATING);
    expect((await host.spi(16, read(0x08))).sdo).toBe('00100101zzzzzzzz');
  });

  it('uses the last 16 bits of a longer frame', async () => {
    const host = poweredUp();
    await host.spi(32, 0xffff0000 + write(0x08, 7));
    expect(await host.read([0, 0x08])).toBe(7);
  });

  it.each([
    [0x40, 15, false],
    [0x40, 16, true],
    [0xc0, 16, false],
    [0xc0, 24, false],
    [0xc0, 25, true],
    [0xc0, 32, true],
  ])('with 0:0x01 = %i, a frame of %i clocks is taken: %s', async (mode, clocks, isTaken) => {
    const host = poweredUp();
    await host.spi(16, write(0x01, mode));
    await host.spi(clocks, write(0x08, 7));
    expect(await host.read([0, 0x08])).toBe(isTaken ? 7 : 0);
    expect(raised(host)).toEqual(isTaken ? [] : ['short-frame']);
  });

  it.each([
    [0, 0b00],
    [1, 0b01],
    ['z', 0b10],
  ] as const)('with CE at %s answers only to device %i (table 15)', async (level, own) => {
    for (const device of range(4)) {
      const host = poweredUp();
      await host.pin('CE', level);
      await host.spi(16, write(0x08, 7, device));
      expect(await host.read([0, 0x08])).toBe(device === own ? 7 : 0);
      expect(raised(host)).toEqual(device === own ? [] : ['other-device']);
    }
  });

  it('leaves SDO to whichever device was addressed last', async () => {
    const host = poweredUp();
    await host.spi(16, read(0x02));
    expect((await host.spi(16, read(0x02, 1))).sdo).toBe('11000010zzzzzzzz');
    expect((await host.spi(16, read(0x02))).sdo).toBe(FLOATING);
  });

  it('has the page register at 0x1F of every page', async () => {
    const host = poweredUp();
    for (const page of [...range(8, 1), 0]) {
      await host.spi(16, write(0x1f, page));
      expect(await host.read(0x1f)).toBe(page);
    }
    await host.spi(16, write(0x1f, 1));
    await host.spi(16, write(0x02, 0x33));
    expect([await host.read([1, 2]), await host.read([0, 2])]).toEqual([0x33, 0xc2]);
  });
});

describe('resets', () => {
  it('the RESET pin silences the port and stops the lines while it is low', async () => {
    const host = await running();
    await host.pin('RESET', 0);
    await host.spi(16, write(0x08, 7));
    expect((await host.spi(16, read(0x08))).sdo).toBe(FLOATING);
    expect(await host.capture(1)).toEqual([]);
    expect(raised(host)).toContain('held-in-reset');
    await host.pin('RESET', 1);
    expect([await host.read([0, 0x08]), await host.get('lock')]).toEqual([0, false]);
  });

  it('a register reset works while locked, and leaves 25-clock mode', async () => {
    const host = await running({ minimumClocks: 25 });
    await host.write([0, 1], 0xc8);
    await host.wait(0.05);
    await host.spi(16, write(0x08, 7));
    expect(await host.read([0, 0x08])).toBe(7);
  });

  describe.each(['register reset', 'state-machine reset', 'clock stop', 'clock start'])(
    'after a %s',
    (event) => {
      it.each([
        [0.049, ['not-settled']],
        [0.05, []],
      ])('a frame %f s later gives %j (7.4.25)', async (seconds, expected) => {
        const host = poweredUp();
        if (event.endsWith('reset')) await host.write([0, 1], event === 'register reset' ? 0x48 : 0x50);
        else await host.clock(0);
        if (event === 'clock start') {
          await host.wait(1);
          await host.clock(45e6);
        }
        await host.wait(seconds);
        await host.write([1, 1], 5);
        expect(raised(host)).toEqual(expected);
      });
    },
  );
});
