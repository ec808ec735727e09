import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { afterAll, beforeAll, expect, it } from '@jest/globals';
import { Host } from '@scantwin/host';
import { connectBoard, Peer } from '@scantwin/rpc';
import { Stack } from '@scantwin/launcher';
import { scratchFolder, until } from '@scantwin/test-support';

const TMPDIR = scratchFolder();
const logs = [];
let stack;
beforeAll(async () => {
  stack = await Stack.start({
    env: { SCANTWIN_IDLE_SECONDS: '3', TMPDIR },
    onLog: (line) => logs.push(line),
  });
});
afterAll(() => stack.stop());

const logged = (...parts) =>
  until(`${parts.join(', ')} is logged`, () =>
    logs.some((line) => parts.every((part) => line.includes(part))),
  );

async function capturing(linkAddress) {
  const board = await connectBoard({ address: stack.frontEndAddress, linkAddress });
  const host = new Host(board);
  await host.set({ state0Length: 8, lineLength: 4992, outputEnable: true, master: true, lock: true });
  const blocks = board.listen(100_000_000)[Symbol.asyncIterator]();
  await blocks.next();
  const readOn = async () => {
    while (!(await blocks.next()).done);
  };
  return { board, host, readOn };
}

it('a client whose connection is reset in mid-stream stops every stage, and its board can be used again', async () => {
  const sockets = [];
  const relay = createServer((near) => {
    const far = connect(Number(stack.child('lvds-link').addresses.grpc.split(':')[1]), '127.0.0.1');
    sockets.push(near, far);
    for (const socket of [near, far]) socket.on('error', () => undefined);
    near.pipe(far).pipe(near);
  }).listen(0, '127.0.0.1');
  await once(relay, 'listening');
  const { board, host, readOn } = await capturing(`127.0.0.1:${relay.address().port}`);
  relay.close();
  for (const socket of sockets) socket.resetAndDestroy();
  await expect(readOn()).rejects.toThrow(/^lvds-link at .* is not available/);
  for (const call of ['Capture', 'StreamCodes', 'StreamAnalog'])
    await logged(board.id, `${call} failed`, 'the client has gone');
  expect(await host.read('lineLength')).toBe(4992);
  await board.close();
});

it('a client that never reads is dropped, and finds out why if it looks', async () => {
  const { board, host, readOn } = await capturing();
  await logged(board.id, 'Capture failed', 'the client has read nothing for 3 s');
  await expect(readOn()).rejects.toThrow('the client has read nothing for 3 s');
  expect(await host.read('lineLength')).toBe(4992);
  await board.close();
});

it('an upload that stalls is dropped, and leaves no file and no board', async () => {
  const peer = new Peer('FrontEndService', { name: 'analog-front-end', address: stack.frontEndAddress });
  const { boardId } = await peer.call('OpenBoard', {});
  async function* stalling() {
    yield { boardId, chunk: Buffer.from('\x89PNG\r\n\x1a\n\0\0\0\rIHDR', 'latin1') };
    await logged(boardId, 'LoadPage failed');
  }
  await expect(peer.upload('LoadPage', stalling())).rejects.toThrow('the client has sent nothing for 3 s');
  await logged(boardId, 'board expired');
  await until('the part that came is removed', () => readdirSync(TMPDIR).length === 0);
  peer.close();
});
