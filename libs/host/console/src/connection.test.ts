import { Duplex } from 'node:stream';
import { expect, it } from '@jest/globals';
import { openLocalBoard } from '@scantwin/board';
import { until } from '@scantwin/test-support';
import { serveConnection } from '.';

/** A client that has sent 100 commands, and takes an answer only when the test lets it. */
function slowClient() {
  const client = { waiting: [], reads: 0, isClosed: false };
  const write = (_chunk, _encoding, taken) => client.waiting.push(taken);
  client.socket = new Duplex({ read: () => undefined, write, writableHighWaterMark: 1 });
  client.socket.push('read 1\n'.repeat(100));
  const board = openLocalBoard();
  client.served = serveConnection(client.socket, {
    openBoard: () => ({
      ...board,
      perform: (actions) => (client.reads++, board.perform(actions)),
      close: () => ((client.isClosed = true), board.close()),
    }),
  }).catch(() => undefined);
  return client;
}

it('a client that reads slowly holds the console back, and one that vanishes ends it', async () => {
  const client = slowClient();
  for (let answers = 0; answers < 20; answers++)
    (await until('an answer waits', () => client.waiting.shift()))();
  await until('an answer waits', () => client.waiting.length);
  expect(client.socket.listenerCount('close')).toBeLessThan(5);
  client.socket.destroy();
  await client.served;
  expect(client).toMatchObject({ reads: 21, isClosed: true });
});
