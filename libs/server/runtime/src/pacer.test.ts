import { setImmediate as nextTurn } from 'node:timers/promises';
import { expect, it } from '@jest/globals';
import { Pacer } from './pacer';

const block = { lines: 4, samples: 3000 };

/** A pacer with four blocks, of which the client has taken none. */
async function stalled(samplesPerSecond, fifoLines) {
  const pacer = new Pacer({ samplesPerSecond, fifoLines }, () => undefined);
  const memories = [];
  let take;
  const taken = new Promise((resolve) => (take = resolve));
  while (memories.length < 4) {
    memories.push(await pacer.admit(block));
    pacer.enqueue(block, () => taken, memories.at(-1));
  }
  return { pacer, memories, take };
}

it('holds back a chain that is faster than the chip, and uses the same memory again', async () => {
  const { pacer, memories, take } = await stalled(4000, 1024);
  const next = pacer.admit(block);
  expect(await Promise.race([next, nextTurn('waiting')])).toBe('waiting');
  take();
  expect(memories).toContain(await next);
});

it('admits a block before it is due, but only once the FIFO is empty', async () => {
  const pacer = new Pacer({ samplesPerSecond: 1000, fifoLines: 4 }, () => undefined);
  let take;
  const taken = new Promise((resolve) => (take = resolve));
  pacer.enqueue(block, () => taken);
  // It is due in an hour.
  pacer.schedule(3600e3);
  const next = pacer.admit(block);
  expect(await Promise.race([next, nextTurn('waiting')])).toBe('waiting');
  take();
  expect(await next).toBeDefined();
  expect(pacer.lostLines).toBe(0);
});

it.each([
  [20, 0],
  [19, 4],
])('with a FIFO of %i lines, loses %i when a chip has made the fifth block', async (fifoLines, lost) => {
  const { pacer } = await stalled(1e9, fifoLines);
  const memory = await pacer.admit(block);
  expect([memory === undefined, pacer.lostLines]).toEqual([lost > 0, lost]);
});
