import { describe, expect, it } from '@jest/globals';
import { openLocalBoard } from '@scantwin/board';
import { ConsoleSession } from '@scantwin/console';
import { shortDual } from './bench';

describe('the console, on a board with two chips', () => {
  it('reaches each chip and its link, and records a script that does so again', async () => {
    const lines = ['bring-up', 'input dark', 'skip 50', 'chip 1', 'write vclp 1', 'chip all', 'capture 2'];
    const run = async (script) => {
      const session = new ConsoleSession(openLocalBoard(shortDual()));
      for (const [index, line] of script.entries())
        expect((await session.execute(line, index)) ?? { ok: true }).toMatchObject({ ok: true });
      return session;
    };
    const checks = [
      'expect level 1.G 70:150 2048 1500',
      'expect read vclp 0',
      'chip 1',
      'expect read vclp 1',
    ];
    const { context } = await run([...lines, ...checks]);
    const again = await run(context.script().split('\n'));
    expect(again.context.lastCapture).toEqual(context.lastCapture);
  });
});
