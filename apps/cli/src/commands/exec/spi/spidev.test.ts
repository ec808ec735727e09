import { constants } from 'node:os';
import { describe, expect, it } from '@jest/globals';
import { openLocalBoard } from '@scantwin/board';
import { SharedBoard } from '../shared-board';
import { Spidev } from './spidev';
import { SpiWires } from './wires';

const { EINVAL, ENOTTY } = constants.errno;
// linux/spi/spidev.h
const [WR_BITS, WR_SPEED, WR_MODE32, RD_MODE32] = [0x40016b03, 0x40046b04, 0x40046b05, 0x80046b05];

function device(chip = 'lm98722') {
  const board = new SharedBoard(openLocalBoard({ chip }));
  const wires = new SpiWires(board);
  const spidev = new Spidev(wires, (seconds) => board.wait(seconds));
  const message = async (...transfers) => {
    const heads = transfers.map(({ tx, rx, hz = 0, delayUs = 0, bits = 0, csChange = 0, txWires = 0 }) => {
      const head = Buffer.alloc(32);
      head[0] = tx ? 1 : 0;
      head[8] = rx ? 1 : 0;
      head.writeUInt32LE(tx?.length ?? 0, 16);
      head.writeUInt32LE(hz, 20);
      head.writeUInt16LE(delayUs, 24);
      head.set([bits, csChange, txWires], 26);
      return head;
    });
    const bytes = Buffer.concat([...heads, ...transfers.map(({ tx = [] }) => Buffer.from(tx))]);
    return [...((await spidev.ioctl(0x40006b00 + ((32 * heads.length) << 16), bytes)).bytes ?? [])];
  };
  const set = (command, value) => spidev.ioctl(command, Buffer.from(Uint32Array.of(value).buffer));
  const codes = () =>
    board.log
      .list()
      .map(({ code }) => code)
      .filter((code) => code !== 'late-read-back');
  return { board, wires, spidev, message, set, codes };
}

describe('the chip select', () => {
  it('stays low after a last transfer with cs_change, and SDO answers meanwhile', async () => {
    const { message, codes } = device();
    await message({ tx: [0x82, 0] });
    // Register 2 resets to 0xC2, which mode 0 reads one bit late.
    expect(await message({ tx: [0x82], rx: true, csChange: 1 })).toEqual([0x61]);
    expect(await message({ tx: [0], rx: true })).toEqual([0]);
    expect(codes()).toEqual([]);
  });

  it.each([
    ['chip-select', (message) => message({ tx: [3, 2], csChange: 1 }).then(() => message({ tx: [5, 0x40] }))],
    ['long-frame', (message) => message({ tx: [3, 2] }, { tx: [5, 0x40] })],
  ])('loses the first of two commands in a frame, with %s', async (code, send) => {
    const { board, message, codes } = device();
    await send(message);
    expect([codes(), await board.host.read(3), await board.host.read(5)]).toEqual([[code], 0x82, 0x40]);
  });

  it('is reported if it is never released', async () => {
    const { wires, message, codes } = device();
    await message({ tx: [3, 2], csChange: 1 });
    wires.finish();
    expect(codes()).toEqual(['chip-select']);
  });

  it.each([0x04, 0x40])('selects nothing in mode %d, unless a GPIO line does', async (mode) => {
    const { board, wires, message, set, codes } = device();
    await set(WR_MODE32, mode);
    await message({ tx: [3, 2] });
    expect([codes(), await board.host.read(3)]).toEqual([['chip-select'], 0x82]);
    await wires.select('gpio', true);
    await message({ tx: [3, 2] });
    await wires.select('gpio', false);
    expect(await board.host.read(3)).toBe(2);
  });
});

describe('time in a message', () => {
  it.each([
    [49_000, ['not-settled']],
    [50_000, []],
  ])('counts a delay of %d µs after a reset', async (delayUs, expected) => {
    const { message, codes } = device();
    await message({ tx: [1, 0x48], csChange: 1 }, { delayUs, csChange: 1 }, { tx: [3, 2] });
    expect(codes()).toEqual(expected);
  });

  it.each([
    ['lm98722', 45e6, 45e6],
    ['lm98722', 10e6, 10e6],
    ['lm98640', 40e6, 20e6],
    ['lm98640', 10e6, 10e6],
    ['lm98620', 10e6, 1 / 50e-9],
    ['lm98519', 10e6, 1 / 50e-9],
    ['lm98501', 27e6, 1 / 36e-9],
  ])('holds the %s, on a clock of %d Hz, to an SCLK of %d Hz', async (chip, clockHz, limitHz) => {
    const { board, message, codes } = device(chip);
    await board.host.clock(clockHz);
    await message({ tx: [0, 0], hz: Math.floor(limitHz) });
    expect(codes()).not.toContain('sclk-too-fast');
    await message({ tx: [0, 0], hz: Math.floor(limitHz) + 2 });
    expect(codes()).toContain('sclk-too-fast');
  });
});

describe("the kernel's checks", () => {
  it.each([
    ['a speed of 0', ({ set }) => set(WR_SPEED, 0), EINVAL],
    ['33 bits a word', ({ set }) => set(WR_BITS, 33), EINVAL],
    ['an unknown mode bit', ({ set }) => set(WR_MODE32, 1 << 20), EINVAL],
    ['dual and quad at once', ({ set }) => set(WR_MODE32, 0x300), EINVAL],
    ['half a word', ({ message }) => message({ tx: [3, 2, 1], bits: 16 }), EINVAL],
    ['two data wires', ({ message }) => message({ tx: [3, 2], txWires: 2 }), EINVAL],
    [
      'duplex on three wires',
      ({ set, message }) => set(WR_MODE32, 0x10).then(() => message({ tx: [3, 2], rx: true })),
      EINVAL,
    ],
    ['part of a transfer', ({ spidev }) => spidev.ioctl(0x40106b00, Buffer.alloc(16)), EINVAL],
    ['an unknown command', ({ set }) => set(0x40046b09, 0), ENOTTY],
  ])('refuse %s', async (_, call, errno) => {
    await expect(call(device())).rejects.toMatchObject({ errno });
  });

  it('drop a width that the controller lacks', async () => {
    const { spidev, set } = device();
    const mode = Buffer.alloc(4);
    await set(WR_MODE32, 0x103);
    await spidev.ioctl(RD_MODE32, mode);
    expect(mode.readUInt32LE()).toBe(3);
  });
});
