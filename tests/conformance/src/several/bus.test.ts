import { describe, expect, it } from '@jest/globals';
import { describeBoard, openLocalBoard } from '@scantwin/board';
import { Host } from '@scantwin/host';
import { mistakes, poweredUp, setOn, shortDual } from './bench';

/** Datasheet 7.4.25.3: a read flag, two bits of device address, five of register address, and the data. */
const frame = (device, address, data?) =>
  (data === undefined ? 0x8000 : data) | (device << 13) | (address << 8);
const sdo = async (host, word) => (await host.spi(16, word, 'falling')).sdo.slice(0, 8);

describe('chips on one serial bus', () => {
  it('take only their own frames, and the one that was addressed last answers', async () => {
    const host = poweredUp();
    await sdo(host, frame(0, 0x08, 0x05));
    expect(await sdo(host, frame(1, 0x08, 0x0a))).toBe('00000101');
    expect(await sdo(host, frame(0, 0x08))).toBe('00001010');
    expect(await sdo(host, frame(1, 0x08))).toBe('00000101');
    expect(mistakes(host)).toEqual([]);
    await sdo(host, frame(2, 0x08));
    expect(await sdo(host, frame(0, 0x08))).toBe('zzzzzzzz');
    expect(host.diagnostics).toMatchObject([{ code: 'other-device', count: 1 }]);
  });

  it('keep a call for chip 0 until another is selected, and name a slave in its diagnostics', async () => {
    const host = poweredUp();
    await host.set({ redPga: 7 });
    await setOn(host, 1, { lock: true });
    await host.set({ redPga: 9 });
    expect(await host.get('redPga')).toBe(97);
    expect(host.diagnostics.find(({ code }) => code === 'locked-write').message).toMatch(/^chip 1: redPga/);
    await host.selectChip(0);
    expect(await host.get('redPga')).toBe(7);
    await expect(host.selectChip(2)).rejects.toThrow('there is no chip 2: this board has chips 0 to 1');
    await expect(new Host(openLocalBoard()).selectChip(1)).rejects.toThrow('only chip 0');
  });

  it('fight on SDO when they have one address, and low wins', async () => {
    const host = poweredUp();
    await sdo(host, frame(0, 0x08, 0b001100));
    await sdo(host, frame(1, 0x08, 0b001010));
    await host.selectChip(1);
    await host.pin('CE', 0);
    await sdo(host, frame(0, 0x08));
    expect(await sdo(host, frame(0, 0x08))).toBe('00001000');
    expect(mistakes(host)).toEqual(['error bus-contention']);
  });

  it("know that the zeros which collect a slave's read are a write to chip 0", async () => {
    const host = poweredUp();
    await sdo(host, frame(1, 0x02));
    expect(await sdo(host, 0)).toBe('11000010');
    expect(mistakes(host)).toEqual(['error dummy-write']);
  });

  it("share RESET, and leave a slave's SH_R to the master", async () => {
    const host = poweredUp();
    await setOn(host, 1, { redPga: 9 });
    await expect(host.pulse('SH_R')).rejects.toThrow('driven by chip 0');
    await host.selectChip(0);
    await host.pulse('RESET');
    await host.selectChip(1);
    expect(await host.get('redPga')).toBe(97);
  });
});

describe('a board file with chips', () => {
  const slave = { ce: 1, trigger: 'SH5' };
  it.each([
    [{ board: { chips: [{ ce: 0 }, slave, slave, slave] } }, '1 to 3 chips, not 4'],
    [{ board: { chips: [{ ce: 0 }, { ce: 1 }] } }, 'chip 1 needs a trigger'],
    [{ board: { chips: [{ ce: 0 }, { ce: 1, trigger: 'SH9' }] } }, 'unknown timing pin "SH9"'],
    [{ chip: 'lm98640', board: { chips: [{ ce: 0 }, slave] } }, 'has no device address'],
    [shortDual({ chips: [{ ce: 0 }] }), 'has 6 outputs, and the board has only 3 inputs'],
    [shortDual({ wiring: { outputs: ['R', '1.R', 'G', '1.G', 'B', '2.B'] } }), 'unknown input "2.B"'],
  ])('is refused if it cannot be built: %#', (options, reason) => {
    expect(() => describeBoard(options)).toThrow(reason);
  });
});
