// The thread behind an `Outlet`: it writes each buffer that it is given, and answers when the buffer has gone.
import { createWriteStream, fstatSync } from 'node:fs';
import { connect, Socket } from 'node:net';
import type { Writable } from 'node:stream';
import { parentPort, workerData } from 'node:worker_threads';
import { nowSeconds } from '@scantwin/runtime';
import type { OutletOptions, Written } from './commands/paced/outlet';

const STDOUT = 1;
const { to, stallMs } = workerData as OutletOptions;

function open(): Writable {
  const output = fstatSync(STDOUT);
  if (!to && !output.isFIFO() && !output.isSocket())
    return createWriteStream('', { fd: STDOUT, autoClose: false });
  const socket = to ? connect({ ...to, noDelay: true }) : new Socket({ fd: STDOUT, readable: false });
  return socket.setTimeout(stallMs).on('timeout', () => {
    if (socket.writableLength > 0) socket.destroy(new Error(`it took nothing for ${stallMs / 1e3} s`));
  });
}

function explained({ code, message }: NodeJS.ErrnoException): string {
  if (code === 'EPIPE' || code === 'ECONNRESET') return 'the receiver closed the stream before its end';
  if (to && code === 'ECONNREFUSED')
    return `nothing listens at ${to.host}:${to.port}: start the receiver first`;
  return `cannot send to the receiver: ${message || code}`;
}

const output = open().on('error', () => undefined);
let answered = Promise.resolve();
parentPort?.on('message', (bytes: Uint8Array) => {
  const written = new Promise<Written>((resolve) =>
    output.write(bytes, (error) => {
      const cause = output.errored ?? error;
      resolve(cause ? { error: explained(cause) } : { atSeconds: nowSeconds() });
    }),
  );
  answered = answered.then(async () => parentPort?.postMessage(await written));
});
