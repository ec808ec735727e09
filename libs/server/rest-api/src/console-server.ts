import { createServer, type Socket } from 'node:net';
import { type ConnectionOptions, serveConnection } from '@scantwin/console';
import { messageOf } from '@scantwin/diagnostics';
import { bearerMatches, boardLimits, listen, type Running, type Runtime } from '@scantwin/runtime';

/** The console on a TCP port. Each connection has its own board. */
export async function serveConsole(
  runtime: Runtime,
  port: number,
  openBoard: ConnectionOptions['openBoard'],
): Promise<Running> {
  const { host, token, logger } = runtime;
  const { SCANTWIN_MAX_BOARDS: maxBoards, SCANTWIN_IDLE_SECONDS: idleSeconds } =
    runtime.settings(boardLimits);
  const isToken =
    token === undefined ? undefined : (given: string): boolean => bearerMatches(token, `Bearer ${given}`);
  const sockets = new Set<Socket>();
  const idleMs = 1e3 * idleSeconds;
  // Keep-alive finds a client whose machine has gone without a word.
  const options = { noDelay: true, allowHalfOpen: true, keepAlive: true, keepAliveInitialDelay: 30_000 };
  const server = createServer(options, (socket) => {
    socket.on('error', () => undefined).setTimeout(idleMs);
    if (sockets.size >= maxBoards) {
      const error = `the limit of ${maxBoards} open consoles is reached: close some, or raise SCANTWIN_MAX_BOARDS`;
      return void socket
        .once('timeout', () => socket.destroy())
        .resume()
        .end(`${JSON.stringify({ ok: false, error, diagnostics: [] })}\n`);
    }
    sockets.add(socket);
    serveConnection(socket, { openBoard, isToken, idleMs })
      .catch((error: unknown) => logger.debug(`a console connection ended: ${messageOf(error)}`))
      .finally(() => sockets.delete(socket));
  });
  const address = await listen(server, host, port);
  return {
    addresses: { console: address },
    close() {
      server.close();
      for (const socket of sockets) socket.destroy();
      return Promise.resolve();
    },
  };
}
