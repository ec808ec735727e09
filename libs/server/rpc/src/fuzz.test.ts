import { describe, expect, it } from '@jest/globals';
import { openLocalBoard, Plan } from '@scantwin/board';
import { chipNames } from '@scantwin/chips';
import { RunError } from '@scantwin/diagnostics';
import { Host } from '@scantwin/host';
import { BlockMemory, workspace } from '@scantwin/kernels';
import { receive } from '@scantwin/link';
import { linesOf, startOfBoard } from '@scantwin/timing';
import { AWKWARD_NUMBERS, fuzzRuns, mutatedData, unlessRefused } from '@scantwin/test-support';
import fc from 'fast-check';
import { blocks, definitionOf, words } from '.';

const flipped = (bytes) =>
  fc
    .array(fc.noBias(fc.tuple(fc.nat(bytes.length - 1), fc.nat(7))), { minLength: 1, maxLength: 3 })
    .map((flips) => {
      const copy = Buffer.from(bytes);
      for (const [at, bit] of flips) copy[at] ^= 1 << bit;
      return copy;
    });

/** grpc-js fails the call if a message cannot be encoded or decoded, so such messages never reach the codecs. */
function orNothing(work) {
  try {
    return work();
  } catch {
    return undefined;
  }
}

async function check({ responseSerialize, responseDeserialize }, message, use) {
  const encode = (value) => Buffer.from(responseSerialize(value));
  const changed = mutatedData(responseDeserialize(encode(message)), [...AWKWARD_NUMBERS, undefined, [], {}]);
  const outcomes = new Set();
  await fc.assert(
    fc.asyncProperty(
      fc.oneof(
        flipped(encode(message)),
        changed.map((value) => orNothing(() => encode(value))),
      ),
      async (bytes) => {
        const wire = orNothing(() => responseDeserialize(bytes));
        if (wire) outcomes.add((await unlessRefused(RunError, () => use(wire))) === undefined);
      },
    ),
    fuzzRuns(1000),
  );
  expect(outcomes.size).toBe(2);
}

describe('a damaged block is whole, or is refused', () => {
  it('between the stages', () => {
    const lines = [1, 2].map((intervalPixels) => ({ intervalPixels, readoutPixels: 4 }));
    const block = blocks.toWire({ start: startOfBoard, lines, channels: 3, values: new Uint16Array(33) }, 5);
    return check(definitionOf('TimingService').StreamAnalog, { block }, (wire) => {
      const taken = blocks.fromWire(wire.block, 5, new BlockMemory());
      const rows = linesOf(taken).flatMap(({ rows }) => rows);
      expect(rows.reduce((sum, row) => sum + row.length, 0)).toBe(taken.values.length);
      return taken;
    });
  });

  it.each([
    ['no scrambler', undefined],
    ['a scrambler', 'sequence'],
  ])('from the link, with %s', async (_, kind) => {
    const board = openLocalBoard();
    const host = new Host(board);
    await host.set({ state0Length: 8, lineLength: 16, outputEnable: true, master: true, lock: true });
    let message;
    for await (const { block } of board.listen(2)) {
      if (!block) continue;
      const scrambler = kind && {
        kind,
        mask: 0xffff,
        dropsData: false,
        lfsr: { bits: 16, taps: 0x2d, seed: 1, stepsPerWord: 1 },
      };
      message = {
        format: words.formatToWire({ ...block.format, scrambler }),
        block: words.toWire(block, 0, workspace()),
      };
    }
    await check(definitionOf('LinkService').Capture, message, ({ format, block }) =>
      format && block
        ? receive(words.fromWire(block, words.formatFromWire(format), workspace()), workspace())
        : [],
    );
  });
});

it.each(chipNames)('every format that the %s can be set to crosses the wire', async (chip) => {
  const [{ setup }] = await openLocalBoard({ chip }).perform([{ kind: 'inspect' }]);
  const { length } = setup.registers;
  const { responseSerialize, responseDeserialize } = definitionOf('LinkService').Capture;
  fc.assert(
    fc.property(fc.noBias(fc.uint8Array({ minLength: length, maxLength: length })), (registers) => {
      const { format } = new Plan({ ...setup, registers }).decoder.link();
      const wire = responseDeserialize(
        Buffer.from(responseSerialize({ format: words.formatToWire(format) })),
      );
      expect(words.formatFromWire(wire.format).streams).toEqual(format.streams);
    }),
    fuzzRuns(100),
  );
});
