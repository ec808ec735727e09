import { expect, it } from '@jest/globals';
import { openLocalBoard } from '@scantwin/board';
import { chipNamed, chipNames } from '@scantwin/chips';
import { faultCatalogue } from '@scantwin/faults';
import { AWKWARD_WORDS, fuzzRuns, mutatedText } from '@scantwin/test-support';
import fc from 'fast-check';
import { answerJson, answerText, commands, ConsoleSession } from '.';

const GOOD = [
  ...['write 1:0x01 0xBB', 'read 0x01', 'spi 16 0x1F01', 'clock 20MHz', 'line 300', 'wait 50us', 'skip 2'],
  ...['input levels 0.1 900mV', 'input sine 0.5 0.2 3', 'capture 1', 'expect level R 0:64 2048 32'],
  ...['expect read 1 2 3', 'input data iVBORw0KGgoAAAANSUhEUg==', 'restore data e30=', 'save', 'restore'],
  ...Object.keys(faultCatalogue).map((kind) => `fault ${kind} after=1`),
];

it.each(chipNames)('any console line gets an answer from the %s', async (chip) => {
  const { table, pins, inputs } = chipNamed(chip);
  const word = fc.oneof(
    fc.constantFrom(...AWKWARD_WORDS),
    fc.constantFrom(...Object.keys(pins), ...inputs, ...Object.keys(faultCatalogue), '1ms', '0:9'),
    fc.constantFrom(...table.fields.map(({ name }) => name)),
    fc.nat(40).map(String),
  );
  const byUsage = fc
    .constantFrom(...commands.map(({ usage }) => usage).filter((usage) => !/chart|bring-up/.test(usage)))
    .chain((usage) =>
      fc.tuple(...usage.split(' ').map((part) => (/^[a-z]/.test(part) ? fc.constant(part) : word))),
    )
    .map((words) => words.join(' '));
  const line = fc.oneof(byUsage, mutatedText(GOOD, [' ', '#', '"', "'", ':', '=', '_']));
  const outcomes = new Set();
  await fc.assert(
    fc.asyncProperty(fc.array(line, { minLength: 10, maxLength: 20 }), async (lines) => {
      const board = openLocalBoard({ chip });
      const session = new ConsoleSession(board);
      for (const text of lines) {
        const answer = await session.execute(text, 7);
        if (!answer) continue;
        outcomes.add(answer.ok);
        answerText(answer);
        expect(JSON.parse(answerJson(answer)).error ?? 'line 7: none').toMatch(/^line 7: \S/);
      }
      await board.close();
    }),
    fuzzRuns(40),
  );
  expect(outcomes.size).toBe(2);
});
