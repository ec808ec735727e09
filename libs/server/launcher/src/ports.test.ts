import { createServer } from 'node:net';
import { expect, it, jest } from '@jest/globals';
import { listen } from '@scantwin/runtime';
import { LOOPBACK, withFreePorts } from './ports';

it('starts again on other ports if another program takes one first', async () => {
  const [other, ours] = [createServer(), createServer()];
  const start = jest.fn(async ([port]) => {
    if (!other.listening) await listen(other, LOOPBACK, port);
    return listen(ours, LOOPBACK, port);
  });
  const address = await withFreePorts(1, start).finally(() =>
    [other, ours].forEach((server) => server.close()),
  );
  expect(start).toHaveBeenCalledTimes(2);
  expect(address).toBe(`${LOOPBACK}:${start.mock.calls[1][0][0]}`);
});

it.each([
  ['at once on any other failure', () => 'cannot listen on 127.0.0.1:8080', 1],
  ['after three tries', (port) => `cannot listen on 127.0.0.1:${port}`, 3],
])('gives up %s', async (_, messageFor, tries) => {
  const start = jest.fn(([port]) => Promise.reject(new Error(messageFor(port))));
  await expect(withFreePorts(1, start)).rejects.toThrow('cannot listen');
  expect(start).toHaveBeenCalledTimes(tries);
});
