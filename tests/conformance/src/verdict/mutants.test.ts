import { describe, expect, it } from '@jest/globals';
import { openLocalBoard } from '@scantwin/board';
import { prepareChain } from '@scantwin/driver';
import { calibrated, change, errorsOf, putPage, rowsOf, shortBoard, verdictOf } from './bench';

// Kinds of mistake that `npm run mutants` brought to light.

async function errorsOnWhitePage(host) {
  await putPage(host, rowsOf(8, 255));
  await host.capture(8);
  return errorsOf(host);
}

describe('a black level that follows the light', () => {
  it.each([
    [1, []],
    [0, ['error offset-moves']],
  ])(
    'in sample-and-hold with source followers %i gives %j, on a page where it stands still',
    async (sourceFollowers, errors) => {
      const host = await calibrated('lm98519');
      await change(host, { sourceFollowers, blackLoop: 1, fdacOnly: 0, blackFast: 1 });
      await host.skip(400);
      await change(host, { blackLoop: 0 });
      expect(await errorsOnWhitePage(host)).toEqual(errors);
    },
  );

  it('is a warning while the black loop runs', async () => {
    const host = await calibrated('lm98519');
    await change(host, { sourceFollowers: 0, blackLoop: 1, fdacOnly: 0, blackFast: 1 });
    await host.skip(400);
    expect(await errorsOnWhitePage(host)).toEqual([]);
    expect(verdictOf(host)).toContain('warning offset-moves');
  });
});

describe("the LM98501's CFA lines on a grey sensor", () => {
  it.each([
    ['the same gain', 0, []],
    ['gains 1 dB apart', 8, ['error cfa-setup']],
  ])('with %s, %i codes apart, give %j', async (_, apartCodes, errors) => {
    const { host } = await prepareChain(openLocalBoard(await shortBoard('lm98501', 1, 'mono')));
    await change(host, { gain1: (await host.read('gain0')) - apartCodes, line1Pixel0: 1 });
    expect(await errorsOnWhitePage(host)).toEqual(errors);
  });
});
