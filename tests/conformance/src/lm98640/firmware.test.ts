import { expect, it } from '@jest/globals';
import { openLocalBoard } from '@scantwin/board';
import type { BoardDescription } from '@scantwin/chips';
import { prepareChain } from '@scantwin/driver';
import { mean } from '../observe';

it.each([
  ['the standard board', {}],
  ['a dim lamp', { optics: { illuminanceLux: 700 } }],
  [
    'a slower clock and no cable',
    { clock: { hz: 12e6 }, optics: { illuminanceLux: 1300 }, wiring: { outputDelayNs: 0 } },
  ],
  ['a VCLP that the board drives', { inputs: { referenceVolts: 2.7 } }],
] as [string, BoardDescription][])(
  'the reference firmware brings black and white into range on %s',
  async (_, board) => {
    const { host, port } = await prepareChain(openLocalBoard({ chip: 'lm98640', seed: 7, board }));
    for (const line of Object.values(await port.meanLine(16))) {
      expect(Math.abs(mean(line.subarray(13, 64)) - 512)).toBeLessThan(6);
      expect(Math.abs(Math.max(...line) / 15000 - 1)).toBeLessThan(0.04);
    }
    expect(host.diagnostics).toEqual([]);
  },
);
