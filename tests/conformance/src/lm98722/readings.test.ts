import { describe, expect, it } from '@jest/globals';
import { openLocalBoard } from '@scantwin/board';
import { prepareChain } from '@scantwin/driver';
import { edgesOf, raised } from '../observe';
import { type Fields, nextLine, running, scanning, whiteOf } from './bench';

const under = (assume) => ({ board: { assume } });

async function scanned(fields: Fields, assume = {}) {
  const host = await scanning(fields, under(assume));
  const line = await nextLine(host);
  return { white: whiteOf(line), found: host.takeDiagnostics() };
}

describe('assume.lineLength', () => {
  // An SH interval of 10, and a Line Length of 110 × 2.
  it.each([
    ['readout', 230],
    ['period', 220],
  ])('%s gives lines of %i pixels', async (lineLength, pixels) => {
    const fields = { lineLength: 110, lineMultiplier: 2, activeEnd: 95 } as const;
    const host = await running(fields, under({ lineLength }));
    expect([(await nextLine(host)).periodPixels, raised(host)]).toEqual([pixels, []]);
  });

  it('is named by a mistake that the other reading would remove, and by no other', async () => {
    // The sensor has 192 pixels, and the SH interval 30.
    const tooShort = async (lineLength: number) =>
      (await scanned({ lineLength }, { lineLength: 'period' })).found.find(
        ({ code }) => code === 'line-too-short',
      );
    expect((await tooShort(200))?.assumed).toContain('assume.lineLength to readout');
    expect(await tooShort(180)).not.toHaveProperty('assumed');
    expect(await tooShort(230)).toBeUndefined();
  });
});

describe('assume.page1', () => {
  it('lets a gain change while locked, and keeps the other pages locked', async () => {
    const host = await running({}, under({ page1: 'writable' }));
    await host.write([1, 1], 187);
    // 0.3 V × 180 / (277 − 187) / 2.4 V × 65536
    expect([(await nextLine(host)).codes.R[0], raised(host)]).toEqual([16384, []]);
    await host.write([0, 2], 0x82);
    expect(raised(host)).toEqual(['locked-write']);
  });

  it('is named for page 1 alone', async () => {
    const host = await running();
    await host.write([1, 1], 187);
    await host.write([0, 2], 0x82);
    expect(host.takeDiagnostics().map(({ assumed }) => assumed)).toEqual([
      expect.stringContaining('assume.page1 to writable'),
      undefined,
    ]);
  });
});

describe('assume.pinPairs', () => {
  const PLAIN_PINS = { phiA2Inverted: false, state0PhiA2: false };

  it('gives the second pin the pattern that the polarity bit otherwise does', async () => {
    const complementary = await scanning(PLAIN_PINS, under({ pinPairs: 'complementary' }));
    const span = { from: 0, to: 40 };
    expect(await edgesOf(complementary, 'PHIA2', span)).toEqual(
      await edgesOf(await scanning(), 'PHIA2', span),
    );
    expect(raised(complementary)).toEqual([]);
  });

  it.each([
    [PLAIN_PINS, 'same', 'complementary'],
    [{}, 'complementary', 'same'],
  ])('is named to firmware for the other reading: %j', async (fields, pinPairs, other) => {
    const { found } = await scanned(fields, { pinPairs });
    expect(found.find(({ code }) => code === 'sensor-clock')?.assumed).toContain(
      `assume.pinPairs to ${other}`,
    );
  });
});

it.each(['default', 'cis', 'slave'])(
  'the %s firmware gives the same line under the other readings',
  async (preset) => {
    const lineUnder = async (assume) => {
      const { host } = await prepareChain(openLocalBoard({ chip: 'lm98722', preset, board: { assume } }));
      return { codes: (await host.capture(1))[0].codes, raised: raised(host) };
    };
    const other = { lineLength: 'period', page1: 'writable', pinPairs: 'complementary' };
    expect(await lineUnder(other)).toEqual(await lineUnder({}));
  },
);
