import { describe, expect, it } from '@jest/globals';
import type { BoardDescription } from '@scantwin/chips';
import { raised } from '../observe';
import { type Fields, nextLine, poweredUp, scanning } from './bench';

const GREY = { rows: [{ colour: 'grey', lineOffset: 0, responsivity: [1, 1, 1] }] } as const;
const ONE_OUTPUT: BoardDescription = { sensor: GREY, wiring: { outputs: ['G'] } };
const TWO_TAPS: BoardDescription = {
  sensor: { ...GREY, taps: 2, activePixels: 256 },
  wiring: { outputs: ['G', 'B'] },
};

async function severities(code: string, fields: Fields, board?: BoardDescription) {
  const host = await scanning(fields, { board });
  return [
    ...new Set(host.diagnostics.filter((found) => found.code === code).map(({ severity }) => severity)),
  ];
}

describe('a rule takes its severity from the picture', () => {
  it.each<[string, string, Fields, BoardDescription?]>([
    ['setting-ignored', 'error', { blueCdsGain: 2 }],
    ['setting-ignored', 'warning', { blueCdsGain: 2, calibrationMode: 'full' }],
    ['input-select', 'warning', {}, ONE_OUTPUT],
    ['input-select', 'error', { channels: 2 }, TWO_TAPS],
    ['input-select', 'error', { channels: 1, colourSelect: 'G/GB' }, TWO_TAPS],
    ['line-window', 'error', { clampStart: 50, clampEnd: 70 }],
    ['line-window', 'warning', { clampEnd: 20 }],
    ['no-sh-interval', 'error', { shIntervals: 2 }],
    ['pin-overridden', 'warning', { sh2Monitor: 'red-clamp' }],
    ['pin-overridden', 'error', { sh2Monitor: 'red-clamp' }, { wiring: { transfer: { pin: 'SH2' } } }],
    ['link-setup', 'error', { txout0Disable: true }],
    ['sample-edges', 'warning', { redSampleStart: 15 }],
  ])('%s is a %s with %j', async (code, severity, fields, ...[board]) => {
    expect(await severities(code, fields, board)).toContain(severity);
  });
});

describe('right firmware draws nothing', () => {
  it('when it sets the lock bit by read, modify and write', async () => {
    const host = poweredUp();
    await host.write([0, 0], (await host.read([0, 0])) | 0x02);
    expect([await host.read([0, 0]), raised(host)]).toEqual([0xa2, []]);
  });

  it.each([0xaa, 0x55, 0xc2])("with %i in a read's data bits", async (data) => {
    const host = poweredUp();
    await host.spi(16, 0x8200 | data);
    expect(raised(host)).toEqual([]);
  });
});

describe('a whole pixel of cable', () => {
  // The standard board's 1 ns, and one pixel at 15 MHz. The sensor's lit pixels are 64 to 191.
  const CABLE = { wiring: { outputDelayNs: 67.67 } };
  const LATER = { activeStart: 65, activeEnd: 192 };
  const errors = async (fields: Fields) =>
    (await scanning(fields, { board: CABLE })).diagnostics
      .filter(({ severity }) => severity === 'error')
      .map(({ code }) => code);

  it('moves the picture by one pixel', async () => {
    const host = await scanning(LATER, { board: CABLE });
    const lit = Array.from((await nextLine(host)).codes.R, (code) => code > 10_000);
    expect([lit.indexOf(true), lit.lastIndexOf(true), raised(host)]).toEqual([65, 192, []]);
  });

  it.each([
    [{ activeStart: 60, activeEnd: 196 }, []],
    [{ ...LATER, clampStart: 50, clampEnd: 65 }, []],
    [{}, ['sample-timing']],
    [{ ...LATER, lineLength: 192 }, ['line-too-short']],
  ])('with the windows at %j gives the errors %j', async (fields, codes) => {
    expect([...new Set(await errors(fields))]).toEqual(codes);
  });
});
