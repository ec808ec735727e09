import { once } from 'node:events';
import type { Socket } from 'node:net';
import type { RowSink } from './acquire';
import { word } from './wire';

/** In the place of a record's length: the frame has ended, and one byte of status follows. */
const END_OF_RECORDS = -1;

/** One frame on a data connection (SANE standard 5.2.8). */
export class Transfer implements RowSink {
  constructor(
    private readonly socket: Socket,
    private readonly signal: AbortSignal,
  ) {}

  write(row: Uint8Array): void {
    if (!this.signal.aborted) this.socket.write(Buffer.concat([word(row.length), row]));
  }

  async drained(): Promise<void> {
    this.signal.throwIfAborted();
    if (this.socket.writableNeedDrain) await once(this.socket, 'drain', { signal: this.signal });
  }

  end(status: number): void {
    this.socket.end(Buffer.concat([word(END_OF_RECORDS), Buffer.of(status)]));
  }
}
