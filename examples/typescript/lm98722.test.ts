import { afterEach, beforeEach, expect, it } from '@jest/globals';
import { type Board, HostMistake, type Lm98722Fields, openBoard } from 'scantwin';
import { matchers } from 'scantwin/jest';

expect.extend(matchers);

let board: Board<Lm98722Fields>;

beforeEach(async () => {
  board = await openBoard({ chip: 'lm98722', seed: 7, strict: true });
  await board.input({ kind: 'levels', blackVolts: 0.1, whiteVolts: 0.9 });
  await board.set({
    state0Length: 8,
    blackPixels: 32,
    activeStart: 64,
    calibrationLines: 40,
    outputEnable: true,
  });
  await board.set({ master: true, lock: true });
});

afterEach(() => board.close());

it('brings black to its target', async () => {
  await board.pulse('CAL');
  await board.skip(40);
  expect(await board.capture(4)).toHaveBlackLevel(2048);
  expect(board).toHaveNoHostMistakes();
});

it('stops at a write that the chip would ignore', async () => {
  await expect(board.set({ redPga: 187 })).rejects.toThrow(HostMistake);
});

it('goes on from a snapshot with the same bytes', async () => {
  const snapshot = await board.save();
  const first = await board.capture(2);
  await board.restore(snapshot);
  expect(await board.capture(2)).toEqual(first);
});
