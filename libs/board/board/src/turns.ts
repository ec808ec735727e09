import { InputError } from '@scantwin/diagnostics';

/** Keeps a host's calls in the order that it made them, awaited or not. */
export class Turns {
  private state: 'open' | 'listening' | 'closed' = 'open';
  private last: Promise<unknown> = Promise.resolve();

  async take<Result>(work: () => Promise<Result>): Promise<Result> {
    this.check();
    const result = this.last.then(work);
    this.last = result.catch(() => undefined);
    return result;
  }

  async *listen<Item>(items: () => AsyncIterable<Item>): AsyncGenerator<Item> {
    this.check();
    this.state = 'listening';
    try {
      await this.last;
      yield* items();
    } finally {
      if (this.state === 'listening') this.state = 'open';
    }
  }

  /** False if it was closed already. */
  close(): boolean {
    const wasOpen = this.state !== 'closed';
    this.state = 'closed';
    return wasOpen;
  }

  private check(): void {
    if (this.state === 'closed') throw new InputError('the board is closed');
    // An action in the middle of a capture would have no defined place in time.
    if (this.state === 'listening')
      throw new InputError(
        'the board is in the middle of a capture: read it to its end, or leave the loop, first',
      );
  }
}
