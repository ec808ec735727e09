import { createServer, type Socket } from 'node:net';
import { messageOf } from '@scantwin/diagnostics';
import { boardLimits, listen, type Running, type Runtime } from '@scantwin/runtime';
import { measureGlass, type Scanner } from './choice';
import { DataPort } from './data-port';
import { Session } from './session';

/** SANE's own client can reach no other. */
export const SANE_PORT = 6566;

export interface SanePorts {
  readonly port: number;
  /** 0 for any. */
  readonly dataPort: number;
}

/** A scanner with one page on its glass. It fails here if the page cannot be read, or does not fit. */
export async function serveSane(runtime: Runtime, scanner: Scanner, ports: SanePorts): Promise<Running> {
  const { host, token, logger } = runtime;
  const { SCANTWIN_MAX_BOARDS: maxClients, SCANTWIN_IDLE_SECONDS: idleSeconds } =
    runtime.settings(boardLimits);
  await measureGlass(scanner, scanner.board);
  const dataPort = new DataPort();
  const sockets = new Set<Socket>();
  const server = createServer({ noDelay: true }, (socket) => {
    sockets.add(socket);
    socket.on('error', () => undefined).once('close', () => sockets.delete(socket));
    new Session(socket, { scanner, dataPort, token, logger, idleMs: 1e3 * idleSeconds })
      .run()
      .catch((error: unknown) => logger.debug(`a SANE connection ended: ${messageOf(error)}`))
      .finally(() => socket.destroySoon());
  });
  server.maxConnections = maxClients;
  server.on('drop', () =>
    logger.warn(
      `the limit of ${maxClients} SANE clients is reached: close some, or raise SCANTWIN_MAX_BOARDS`,
    ),
  );
  const close = (): Promise<void> => {
    server.close();
    dataPort.close();
    for (const socket of sockets) socket.destroy();
    return Promise.resolve();
  };
  try {
    const saneData = await dataPort.listen(host, ports.dataPort);
    return { addresses: { sane: await listen(server, host, ports.port), saneData }, close };
  } catch (error) {
    await close();
    throw error;
  }
}
