import { type Server, STATUS_CODES } from 'node:http';
import type { Socket } from 'node:net';
import type { Duplex } from 'node:stream';

/** A board file of 1 MiB comes in the query, where a byte can take three characters. */
const MAX_HEAD_BYTES = (3 << 20) + (128 << 10);
const HEAD_MS = 60_000;

/** One that is made below Express, where the access log cannot see it. */
interface Refusal {
  readonly status: number;
  readonly error: string;
  readonly client: string | undefined;
}

function answerAndClose(socket: Duplex, status: number, error: string): void {
  const body = JSON.stringify({ error });
  const head = [
    'content-type: application/json',
    `content-length: ${Buffer.byteLength(body)}`,
    'connection: close',
  ];
  socket.end([`HTTP/1.1 ${status} ${STATUS_CODES[status]}`, ...head, '', body].join('\r\n'));
  // Closing while the client still sends would reset the connection, and lose the answer.
  setTimeout(() => socket.destroy(), 1000).unref();
}

/** Drops a client that has stopped sending or reading for `idleMs`. One that is slow, or waits for its answer, stays. */
export function limitConnections(
  server: Server,
  idleMs: number,
  onRefusal?: (refusal: Refusal) => void,
): void {
  const refuse = (socket: Duplex, status: number, error: string): void => {
    onRefusal?.({ status, error, client: (socket as Socket).remoteAddress });
    answerAndClose(socket, status, error);
  };
  // Node would end any request after 300 s, however steadily it is sent.
  server.requestTimeout = 0;
  server.headersTimeout = HEAD_MS;
  server.timeout = idleMs;
  Object.assign(server, { maxHeaderSize: MAX_HEAD_BYTES });

  const answering = new WeakSet<Duplex>();
  server.prependListener('request', (request, response) => {
    const { socket } = request;
    answering.add(socket);
    response.once('close', () => answering.delete(socket));
    response.on('timeout', () => {
      if (request.complete && socket.writableLength === 0) return;
      if (response.headersSent) return void socket.destroy();
      refuse(socket, 408, `the client has sent nothing for ${idleMs / 1e3} s`);
    });
  });
  server.on('clientError', ({ code }: NodeJS.ErrnoException, socket) => {
    if (socket.writableEnded) return;
    if (!socket.writable || answering.has(socket)) socket.destroy();
    else if (code === 'HPE_HEADER_OVERFLOW')
      refuse(socket, 431, 'the query and the headers are too large: the limit for a board file is 1 MiB');
    else if (code === 'ERR_HTTP_REQUEST_TIMEOUT')
      refuse(socket, 408, `the headers took more than ${HEAD_MS / 1e3} s`);
    else refuse(socket, 400, 'the request is not valid HTTP');
  });
}
