import { readFileSync } from 'node:fs';
import { expect, it } from '@jest/globals';
import { openLocalBoard } from '@scantwin/board';
import { actions, definitionOf } from '..';

const { Perform } = definitionOf('FrontEndService');

async function inspected(options) {
  const board = openLocalBoard(options);
  const [outcome] = await board.perform([{ kind: 'inspect' }]).finally(() => board.close());
  const bytes = Buffer.from(Perform.responseSerialize({ outcomes: [actions.outcomeToWire(outcome)] }));
  return { setup: outcome.setup, wire: Perform.responseDeserialize(bytes).outcomes[0] };
}

const keysOf = (board) =>
  Object.entries(board)
    .flatMap(([name, section]) => [name, ...Object.keys(section).map((key) => `${name}.${key}`)])
    .sort();

it.each(['lm98722', 'lm98640', 'lm98620', 'lm98519', 'lm98501'])(
  'a client of release 0.1.0 is given the keys that it knows for the %s',
  async (chip) => {
    const { contents } = JSON.parse(readFileSync(`tools/compat/samples/0.1.0/${chip}.snapshot`, 'utf8'));
    const { wire } = await inspected({ chip, preset: contents.preset });
    expect(keysOf(JSON.parse(wire.setup.boardFile))).toEqual(keysOf(contents.board));
  },
);

it.each(['flatbed', 'dual'])("today's client is given the whole board of the preset %s", async (preset) => {
  const { setup, wire } = await inspected({ preset });
  expect(actions.outcomeFromWire(wire).setup.conditions.hardware).toEqual(setup.conditions.hardware);
});
