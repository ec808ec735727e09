import type { Duplex } from 'node:stream';
import { RunError } from '@scantwin/diagnostics';
import { answerJson } from './format';

const PROBE_EVERY_MS = 1000;

/** Notices that a console's client has gone or is idle. A client that waits for an answer is not idle. */
export class ClientWatch {
  private readonly gone = new AbortController();
  /** Aborts when the connection closes. */
  readonly signal = this.gone.signal;
  /** Undefined while no command runs. */
  private busyTicks: number | undefined;

  /** `idleMs` is the socket's own timeout, if it has one. */
  constructor(
    private readonly socket: Duplex,
    idleMs?: number,
  ) {
    const timer = setInterval(() => this.probe(), PROBE_EVERY_MS).unref();
    socket.once('close', () => {
      clearInterval(timer);
      this.gone.abort(new RunError('the client has gone'));
    });
    if (idleMs !== undefined) socket.on('timeout', () => this.dropIdle(idleMs));
  }

  async whileBusy<Result>(command: Promise<Result>): Promise<Result> {
    this.busyTicks = 0;
    try {
      return await command;
    } finally {
      this.busyTicks = undefined;
    }
  }

  /**
   * A client that has died looks like one that has sent its last line and waits, as `nc` does. Only a write tells them apart,
   * and JSON allows spaces before an answer. Behind lines that are still unread, even the end of the input cannot be seen.
   */
  private probe(): void {
    const { socket } = this;
    if (this.busyTicks === undefined || this.busyTicks++ === 0) return;
    if (socket.writable && (socket.readableEnded || socket.readableLength > 0)) socket.write(' ');
  }

  private dropIdle(idleMs: number): void {
    const { socket } = this;
    if (this.busyTicks !== undefined) return;
    // A client that has stopped reading cannot get the message.
    if (socket.writableLength > 0 || !socket.writable) return void socket.destroy();
    const error = `this console was idle for ${idleMs / 1e3} s, and is closed: see SCANTWIN_IDLE_SECONDS`;
    socket.end(`${answerJson({ ok: false, error, diagnostics: [] })}\n`, () => socket.destroy());
  }
}
