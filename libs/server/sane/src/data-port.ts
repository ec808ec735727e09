import { type AddressInfo, createServer, type Socket } from 'node:net';
import { RunError } from '@scantwin/diagnostics';
import { listen } from '@scantwin/runtime';

/** A client connects as soon as it is told the port. */
const CONNECT_MS = 10_000;

/** The listener that pictures leave by. Clients share it, so that it can be one fixed port, and take turns to connect. */
export class DataPort {
  // Clients close their own direction at once.
  private readonly server = createServer({ allowHalfOpen: true }, (socket) => this.accept(socket));
  private expected: { readonly peer: string | undefined; take(socket: Socket): void } | undefined;
  private lastTurn: Promise<unknown> = Promise.resolve();

  listen(host: string, port: number): Promise<string> {
    return listen(this.server, host, port);
  }

  /** Waits for its turn, calls `invite` with the port, and gives the next connection that comes from `peer`. */
  connection(peer: string | undefined, invite: (port: number) => void, signal: AbortSignal): Promise<Socket> {
    const turn = this.lastTurn.then(async () => {
      signal.throwIfAborted();
      let giveUp = (): void => undefined;
      const timer = setTimeout(() => giveUp(), CONNECT_MS);
      try {
        return await new Promise<Socket>((take, reject) => {
          giveUp = () => reject(new RunError('the client did not connect to the data port'));
          signal.addEventListener('abort', giveUp);
          this.expected = { peer, take };
          invite((this.server.address() as AddressInfo).port);
        });
      } finally {
        clearTimeout(timer);
        signal.removeEventListener('abort', giveUp);
        this.expected = undefined;
      }
    });
    this.lastTurn = turn.catch(() => undefined);
    return turn;
  }

  close(): void {
    this.server.close();
  }

  private accept(socket: Socket): void {
    const { expected } = this;
    socket.on('error', () => undefined);
    if (!expected || expected.peer !== socket.remoteAddress) return void socket.destroy();
    this.expected = undefined;
    expected.take(socket.resume());
  }
}
