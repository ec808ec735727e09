import { createHash } from 'node:crypto';
import { describe, expect, it } from '@jest/globals';
import { describeBoard, openLocalBoard } from '@scantwin/board';
import { parseBoardFile, wholeBoardFile } from '@scantwin/board-file';
import { chipNames } from '@scantwin/chips';
import { InputError } from '@scantwin/diagnostics';
import { scanPage } from '@scantwin/driver';
import { parseFaultText } from '@scantwin/faults';
import { fuzzRuns, mutatedData, mutatedText, unlessRefused } from '@scantwin/test-support';
import fc from 'fast-check';
import sharp from 'sharp';

const SMALL = { sensor: { activePixels: 96 } };

/** What was taken must also run. */
async function exercise(board) {
  await board.perform([{ kind: 'read', address: 1 }, { kind: 'wait', seconds: 1e-5 }, { kind: 'inspect' }]);
  let lines = 0;
  for await (const { block } of board.listen(2)) lines += block?.lines.length ?? 0;
  await board.perform([{ kind: 'save' }]);
  return lines;
}

async function check(arbitrary, runs, work) {
  const outcomes = new Set();
  await fc.assert(
    fc.asyncProperty(arbitrary, async (value) => {
      outcomes.add((await unlessRefused(InputError, () => work(value))) === undefined);
    }),
    fuzzRuns(runs),
  );
  // Some were taken, and some refused.
  expect(outcomes.size).toBe(2);
}

describe('a board file is taken or refused', () => {
  it('whatever its text', () => {
    const samples = [
      'version: 1\nchip: lm98722\nsensor:\n  activePixels: &n 96\n  chipPixels: *n\noptics:\n  lampColour: [1, 0.9, 1] # warm\nwiring:\n  outputs:\n    - R\n    - G\n    - B\n',
      '{"version": 1, "clock": {"hz": 2e7}, "parts": {}, "link": {"wireOrder": {}}}',
    ];
    const words = [
      '\n',
      '  ',
      '\t',
      '[',
      ']',
      '{',
      '}',
      ': ',
      '- ',
      '? ',
      '&n ',
      '*n',
      '<<: ',
      '!!set ',
      '!!binary ',
      '---\n',
      '|',
      '"',
      '.inf',
    ];
    return check(mutatedText(samples, words), 1000, (text) => {
      const board = parseBoardFile(text, 'b');
      return describeBoard({ chip: board.chip, board });
    });
  });

  it.each(chipNames)('whatever its values, for the %s', (chip) =>
    check(mutatedData(wholeBoardFile(describeBoard({ chip, board: SMALL }).hardware)), 100, (data) =>
      exercise(openLocalBoard({ chip, board: parseBoardFile(JSON.stringify(data), 'b') })),
    ),
  );
});

describe.each(chipNames)('a snapshot of the %s is taken or refused', (chip) => {
  /** Snapshots from a whole scan, so that some are of a running board with its loops under way. */
  async function snapshots() {
    const board = openLocalBoard({ chip, board: SMALL });
    const taken = [];
    const save = async () => taken.push(JSON.parse((await board.perform([{ kind: 'save' }]))[0].snapshot));
    const watched = {
      ...board,
      async perform(actions) {
        const outcomes = [];
        for (const action of actions) {
          const isLong = action.kind === 'skip' && action.lines > 3;
          if (isLong) await board.perform([{ kind: 'skip', lines: 3 }]).then(save);
          outcomes.push(...(await board.perform([isLong ? { ...action, lines: action.lines - 3 } : action])));
        }
        return outcomes;
      },
      async *listen(lines, options) {
        await save();
        yield* board.listen(lines, options);
      },
    };
    const bytes = await sharp({ create: { width: 8, height: 8, channels: 3, background: '#888' } })
      .png()
      .toBuffer();
    const ignore = () => undefined;
    await scanPage(
      watched,
      { image: { name: 'page', bytes } },
      { begin: ignore, rawRow: ignore, scanRow: ignore },
    );
    await board.close();
    const weight = ({ contents }) => JSON.stringify(contents.state.loops).length;
    return taken
      .filter(({ contents }) => contents.state.input.kind !== 'page')
      .sort((a, b) => weight(b) - weight(a));
  }

  const restored = async (snapshot) => {
    const board = openLocalBoard({ chip });
    await board.perform([{ kind: 'restore', snapshot }]);
    return exercise(board);
  };

  it('when it is damaged, and when its checksum is made right again', async () => {
    const [good] = await snapshots();
    expect(await restored(JSON.stringify(good))).toBe(2);
    await check(mutatedText([JSON.stringify(good)], [' ', '{', '"', ',']), 60, restored);

    const { state, ...rest } = good.contents;
    state.faults = [{ fault: parseFaultText('pll-unlock after=9'), from: 1e6, serial: 0, hasFired: false }];
    const sealed = (contents) =>
      JSON.stringify({
        ...good,
        contents,
        sha256: createHash('sha256').update(JSON.stringify(contents)).digest('hex'),
      });
    await check(mutatedData(rest), 50, (changed) => restored(sealed({ ...changed, state })));
    await check(mutatedData(state), 150, (changed) => restored(sealed({ ...rest, state: changed })));
  });
});
