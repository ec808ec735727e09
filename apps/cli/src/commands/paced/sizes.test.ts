import { expect, it } from '@jest/globals';
import { loadBlockSamples } from './sizes';

it.each([
  ['20 ms for one board', 45e6, 1, 16e6, 900_000],
  ['50 ms for many boards', 4e6, 10, 16e6, 200_000],
  ['no more than a block can hold', 80e6, 1, 16e6, 1_048_576],
  ['no more than a quarter of the FIFO', 45e6, 1, 2e6, 500_000],
  ['no less than 10 ms', 4e6, 1, 1000, 40_000],
])("load's blocks are %s", (_, rate, boards, fifoSamples, expected) => {
  expect(loadBlockSamples(rate, boards, fifoSamples)).toBe(expected);
});
