import { once } from 'node:events';
import { createServer, request } from 'node:http';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, expect, it } from '@jest/globals';
import { limitConnections } from './connection-limits';

const IDLE_MS = 1000;
const server = createServer((incoming, response) =>
  text(incoming).then(
    async (body) => response.end(await sleep(body === 'think' ? 1.5 * IDLE_MS : 0, body)),
    () => undefined,
  ),
);
limitConnections(server, IDLE_MS);
await once(server.listen(0, '127.0.0.1'), 'listening');
afterAll(() => void server.close().closeAllConnections());

async function post(send) {
  const upload = request({ host: '127.0.0.1', port: server.address().port, method: 'POST' });
  const [[response]] = await Promise.all([once(upload, 'response'), send(upload)]);
  upload.on('error', () => undefined);
  return [response.statusCode, await text(response)];
}

it('a stalled upload is dropped and told why; a steady one, and a client that waits for its answer, are not', async () => {
  async function steady(upload) {
    for (let piece = 0; piece < 15; piece++) upload.write(await sleep(IDLE_MS / 10, 'x'));
    upload.end();
  }
  expect(
    await Promise.all([(upload) => upload.write('x'), steady, (upload) => upload.end('think')].map(post)),
  ).toEqual([
    [408, '{"error":"the client has sent nothing for 1 s"}'],
    [200, 'x'.repeat(15)],
    [200, 'think'],
  ]);
  // Node's own limit on a whole request, 300 s, is too long to wait out.
  expect(server.requestTimeout).toBe(0);
});
