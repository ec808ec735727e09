import { describe, expect, it } from '@jest/globals';
import { raised, range } from '../observe';
import { type Lm98722, nextLine, poweredUp, running, wordsOf } from './bench';

const repeat = (values: number[], times: number) => range(times).flatMap(() => values);
const toPage = (values: number[]) => range(31).map((address) => values[address] ?? 0);

/** Table 16, with 0:0x02 as the revision history corrects it, and the PLL's status bit set in 0:0x00. */
// prettier-ignore
const RESET = [
  [0xa0, 0x40, 0xc2, 0x82, 0x30, 0, 0, 0, ...repeat([0, 0x10], 3), ...repeat([0x16, 0x26], 3), ...repeat([0], 10), 0x03],
  [0, 0x61, 0x61, 0x61, ...repeat([0x80, 0], 6), ...repeat([0x40], 6), 0x61, 0x61, 0x61, 0, 0, 0, 0x40, 0x40, 0x40],
  [0, 0, 0x14, 0x40, 0x43, 0x80, 4, 12, 16, 0, 0x14, 0x10, 0, 0x10, 0x40, ...repeat([0], 9), 0xf8, 0x18, 0, 0x02],
  [], [], [], [], [],
  [...repeat([0], 8), 0x20],
].map(toPage);

/** The bits that tables 17 to 25 define as settings. */
// prettier-ignore
const STORED = [
  [0x37, 0xe7, 0xff, 0xfe, 0x7f, 0xfe, 0xff, 0x3f, ...repeat([0x3f], 12), 0x7f, 0x3f],
  [0xe7, 0xff, 0xff, 0xff, ...repeat([0xff, 0x03], 6), ...repeat([0x7f], 6), 0xff, 0xff, 0xff, 0, 0, 0, 0x7f, 0x7f, 0x7f],
  [0x07, 0xff, 0x3f, 0xff, 0x7f, ...repeat([0xff], 10), 0x03, 0x7b, 0x07, 0x3f, 0x0f, 0, 0, 0, 0, 0xff, 0x1f, 0xff, 0x7f, 0xff, 0xff, 0x7f],
  repeat([0xff], 31),
  repeat([0xff], 31),
  repeat([0x1f], 31),
  [...repeat([0x03, 0xff, 0xff, 0xff, 0xff, 0xff], 5), 0x1f],
  [...repeat([0xff], 20), ...repeat([0x0f], 10)],
  [...repeat([0x77], 6), 0x70, 0, 0xff, 0xff, 0xff, 0xff, 0xff, 0x0f, 0xff, 0x1f, 0, 0, 0x7f, 0x7f, 0x7f],
].map(toPage);

/** The bits that are in bold there, other than those of 0:0x00 and 0:0x01. */
const LIVE: Record<string, number> = {
  '0:4': 0x07,
  '0:5': 0x20,
  '2:0': 0x03,
  '8:14': 0xff,
  '8:15': 0x1f,
  '8:18': 0x7f,
  '8:19': 0x7f,
  '8:20': 0x7f,
};

async function readPage(host: Lm98722, page: number) {
  const values = [];
  for (const address of range(31)) values.push(await host.read([page, address]));
  return values;
}

/** Which bits of each register follow what is written. It leaves out the two that start and reset the chip. */
async function writableBits(host: Lm98722, page: number) {
  const masks = [];
  for (const address of range(31).slice(page === 0 ? 2 : 0)) {
    await host.write([page, address], 0xff);
    const high = await host.read([page, address]);
    await host.write([page, address], 0);
    masks.push(high ^ (await host.read([page, address])));
  }
  return masks;
}

describe.each(range(9))('page %i', (page) => {
  const first = page === 0 ? 2 : 0;

  it('powers up with the reset values', async () => {
    expect(await readPage(poweredUp(), page)).toEqual(RESET[page]);
  });

  it('stores the bits that are defined, and no others', async () => {
    expect(await writableBits(poweredUp(), page)).toEqual(STORED[page].slice(first));
  });

  it('takes only the bold bits while locked', async () => {
    const host = poweredUp();
    await host.write([0, 0], 0x23);
    const live = range(31).map((address) => LIVE[`${page}:${address}`] ?? 0);
    expect(await writableBits(host, page)).toEqual(live.slice(first));
    expect(raised(host)).toContain('locked-write');
  });

  it.each(['software', 'pin'])('returns to them after a %s reset', async (kind) => {
    const host = poweredUp();
    await writableBits(host, page);
    await (kind === 'pin' ? host.pulse('RESET') : host.write([0, 1], 0x08));
    await host.wait(0.05);
    expect(await host.read(0x1f)).toBe(0);
    expect(await readPage(host, page)).toEqual(RESET[page]);
  });
});

describe('the lock bit', () => {
  it('locks the master bit, but not the SH_R selects', async () => {
    const host = await running();
    await host.write([0, 0], 0x11);
    expect(await host.read([0, 0])).toBe(0x93);
    expect(host.takeDiagnostics()).toMatchObject([{ code: 'locked-write', field: 'master' }]);
  });

  it('lets the frame that clears it apply whole', async () => {
    const host = await running();
    await host.write([0, 0], 0x20);
    expect(await host.read([0, 0])).toBe(0xa0);
    expect(raised(host)).toEqual([]);
  });

  it('leaves 0:0x01 writable', async () => {
    const host = await running();
    await host.write([0, 1], 0x87);
    expect(await host.read([0, 1])).toBe(0x87);
  });

  it('says nothing of a write that changes nothing', async () => {
    const host = await running();
    await host.write([1, 1], 0x61);
    expect(raised(host)).toEqual([]);
  });
});

describe('self-clearing bits', () => {
  it.each([
    [0, 0x01, 0x50, 0x40],
    [0, 0x01, 0x48, 0x40],
    [2, 0x1b, 0x82, 0x02],
    [2, 0x1e, 0x85, 0x05],
  ])('%i:%i written with %i reads %i', async (page, address, written, read) => {
    const host = poweredUp();
    await host.write([page, address], written);
    await host.wait(0.05);
    expect(await host.read([page, address])).toBe(read);
  });

  it('the state-machine reset keeps the registers, ends a calibration and begins a new scan', async () => {
    const host = await running({ redPga: 120, calibrationLines: 255 });
    await host.set({ calibrate: true });
    await host.skip(3);
    await host.write([0, 1], 0x70);
    await host.wait(1e-9);
    expect([await host.read([0, 1]), await host.read([1, 1])]).toEqual([0x40, 120]);
    await host.write([0, 1], 0x50);
    expect(wordsOf(await nextLine(host))[0] >> 16).toBe(0b11111);
  });
});

describe('reserved values', () => {
  it.each([
    ['mode 00', 0, 0x02, 0x02],
    ['colour select 11', 0, 0x02, 0xf2],
    ['pixel phase 6', 0, 0x03, 0x9a],
    ['a reserved bit', 0, 0x03, 0x83],
    ['LVDS pattern 110', 0, 0x06, 0x60],
    ['a reserved address', 0, 0x16, 0x01],
    ['page 9', 0, 0x1f, 0x09],
    ['calibration mode 11', 2, 0x00, 0x03],
    ['ADAC scaling 00', 2, 0x02, 0x10],
    ['white window 100', 2, 0x04, 0x44],
    ['line multiplier 11', 2, 0x0f, 0x03],
    ['CIS colours 11', 2, 0x10, 0x60],
    ['CIS mode 11', 2, 0x10, 0x18],
    ['SH multiplier 101', 2, 0x11, 0x05],
    ['spread rate 11', 2, 0x1a, 0xc0],
  ])('reports %s', async (_, page, address, value) => {
    const host = poweredUp();
    await host.write([page, address], value);
    expect(host.takeDiagnostics()).toMatchObject([{ code: 'reserved-write', severity: 'error' }]);
  });

  it('keeps the revision', async () => {
    const host = poweredUp();
    await host.write([0, 0x1e], 0x55);
    expect(await host.read([0, 0x1e])).toBe(3);
    expect(raised(host)).toEqual(['read-only-write']);
  });
});
