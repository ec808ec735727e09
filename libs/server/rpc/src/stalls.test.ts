import { once } from 'node:events';
import { createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { Server, ServerCredentials, status } from '@grpc/grpc-js';
import { afterEach, expect, it } from '@jest/globals';
import { AccessError } from '@scantwin/diagnostics';
import { connectBoard, definitionOf, Peer, toStatus } from '.';

const stallMs = 1500;
const closers = [];
afterEach(() => Promise.all(closers.splice(0).map((close) => close())));

/** Accepts connections and says nothing, as the kernel does for a frozen process. */
async function frozenAddress() {
  const server = createServer((socket) => closers.push(() => socket.destroy())).listen(0, '127.0.0.1');
  await once(server, 'listening');
  closers.push(() => void server.close());
  return `127.0.0.1:${server.address().port}`;
}

/** A board on services that answer pings and status, and whose captures do what the test says. */
async function boardWith({ capture = () => undefined, cpuSeconds = () => 0, ...options }) {
  const server = new Server();
  const answering = (make) => (_call, answer) => answer(null, make());
  server.addService(definitionOf('FrontEndService'), {
    OpenBoard: answering(() => ({ boardId: 'b', idleSeconds: 60, linkAddress: `:${port}` })),
    CloseBoard: answering(() => ({})),
    Perform: () => undefined,
  });
  server.addService(definitionOf('LinkService'), { Capture: capture });
  server.addService(definitionOf('StatusService'), {
    GetStatus: answering(() => ({ services: [{ name: 'lvds-link', cpuSeconds: cpuSeconds() }] })),
  });
  const port = await new Promise((resolve) =>
    server.bindAsync('127.0.0.1:0', ServerCredentials.createInsecure(), (_error, bound) => resolve(bound)),
  );
  const board = await connectBoard({ address: `127.0.0.1:${port}`, stallMs, ...options });
  closers.push(() => board.close().then(() => server.forceShutdown()));
  return board;
}

const firstOf = (board, options) => board.listen(1, options)[Symbol.asyncIterator]().next();
const wait = [{ kind: 'wait', seconds: 1 }];
const late = (call) => setTimeout(() => call.end(), 1.5 * stallMs);

it('a service that is frozen before it has answered fails the call, by name', async () => {
  const board = await boardWith({ linkAddress: await frozenAddress() });
  await expect(firstOf(board)).rejects.toMatchObject({
    name: 'UnavailableError',
    message: expect.stringMatching(/^lvds-link at .* \(it does not answer\)/),
  });
});

it('a call on which nothing works is given up, and a long, a paced or a slowly read one is not', async () => {
  const readSlowly = async (board) => {
    for await (const { lostLines } of board.listen(1)) await sleep(1.5 * stallMs, lostLines);
    return 'read';
  };
  const results = await Promise.allSettled([
    boardWith({}).then(firstOf),
    boardWith({}).then((board) => board.perform(wait)),
    boardWith({ capture: late, cpuSeconds: () => performance.now() / 1e3 }).then(firstOf),
    boardWith({ capture: late }).then((board) => firstOf(board, { pace: { samplesPerSecond: 1000 } })),
    boardWith({ capture: (call) => (call.write({}), late(call)) }).then(readSlowly),
  ]);
  expect(results.map(({ reason, value }) => reason?.message ?? value.done ?? value)).toEqual([
    expect.stringMatching(/^lvds-link at .* \(no progress for 1.5 s\)/),
    expect.stringMatching(/^analog-front-end at .* \(no progress for 1.5 s\)/),
    true,
    true,
    'read',
  ]);
});

it("a host's signal ends the call under way, and refuses the next", async () => {
  const cancellation = new AbortController();
  const reason = new Error('cancelled by the test');
  const board = await boardWith({ capture: () => cancellation.abort(reason), signal: cancellation.signal });
  await expect(firstOf(board)).rejects.toBe(reason);
  await expect(board.perform(wait)).rejects.toBe(reason);
});

it("a service with a wrong token for another is unavailable, and does not blame its client's input", () => {
  expect(toStatus(new AccessError('needs its token')).code).toBe(status.UNAVAILABLE);
});

it('each call to a frozen peer has its own deadline to connect', async () => {
  const peer = new Peer('StatusService', { name: 'peer', address: await frozenAddress(), stallMs: 200 });
  await expect(peer.call('GetStatus', {})).rejects.toThrow('it does not answer');
  await expect(peer.call('GetStatus', {})).rejects.toThrow('it does not answer');
  peer.close();
});
