import { Worker } from 'node:worker_threads';
import { RunError } from '@scantwin/diagnostics';
import { BlockMemory } from '@scantwin/kernels';
import { encodeRecords, type StreamRecord } from './records';

export interface OutletOptions {
  /** Where the receiver listens. Without it, the receiver reads standard output. */
  readonly to?: { readonly host: string; readonly port: number };
  /** A receiver that takes nothing for this long is given up. */
  readonly stallMs: number;
}

/** The writer's answer to each buffer, in their order. */
export type Written = { readonly atSeconds: number } | { readonly error: string };

export class ReceiverError extends RunError {}

/**
 * The way to the user's receiver. A thread of its own writes, so that the receiver can read while the twin computes:
 * a pipe holds less than a millisecond of a 45 MSPS stream.
 */
export class Outlet {
  private readonly writer: Worker;
  private readonly waiting: ((answer: Written) => void)[] = [];
  private readonly spareMemory: BlockMemory[] = [];

  constructor(options: OutletOptions) {
    this.writer = new Worker(new URL('stream-writer.js', import.meta.url), { workerData: options });
    this.writer.on('message', (answer: Written) => this.waiting.shift()?.(answer));
  }

  /** Copies the records at once, and gives the time at which the last byte was taken. */
  async send(records: readonly StreamRecord[]): Promise<number> {
    const memory = this.spareMemory.pop() ?? new BlockMemory(SharedArrayBuffer);
    const answer = await this.ask(encodeRecords(records, memory));
    this.spareMemory.push(memory);
    if ('error' in answer) throw new ReceiverError(answer.error);
    return answer.atSeconds;
  }

  async close(): Promise<void> {
    await this.writer.terminate();
  }

  private ask(bytes: Uint8Array): Promise<Written> {
    this.writer.postMessage(bytes);
    return new Promise((resolve) => this.waiting.push(resolve));
  }
}
