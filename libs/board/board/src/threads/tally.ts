import { deserialize, serialize } from 'node:v8';
import type { AnalogState } from '@scantwin/analog';

/** Counts of blocks. Each only rises, by one. */
const COUNTS = {
  /** A thread has set out to make them. */
  claimed: 0,
  /** The states after them are known. */
  chained: 1,
  /** A worker has sent them to the main thread. */
  sent: 2,
  /** The host has done with them. */
  released: 3,
};
type Count = keyof typeof COUNTS;

/** A stop sets the sign bit of every count, which wakes whoever waits for one. */
const STOPPED = 1n << 63n;
const COUNTS_BYTES = 64;
/** Ample for the inputs of the most chips that a board can have. */
const STATES_BYTES = 4096;

/** All that the threads share as they work through some blocks: how far they are, and the chips' latest states. */
export class Tally {
  private readonly counts: BigInt64Array;
  private readonly stateBytes: Uint8Array;

  constructor(readonly memory = new SharedArrayBuffer(COUNTS_BYTES + STATES_BYTES)) {
    this.counts = new BigInt64Array(memory, 0, Object.keys(COUNTS).length);
    this.stateBytes = new Uint8Array(memory, COUNTS_BYTES);
  }

  get isStopped(): boolean {
    return this.count('claimed') < 0;
  }

  /** Only the thread whose block is the next to be chained may touch them. */
  get states(): readonly AnalogState[] {
    return deserialize(this.stateBytes) as AnalogState[];
  }

  set states(states: readonly AnalogState[]) {
    this.stateBytes.set(serialize(states));
  }

  count(name: Count): number {
    return Number(Atomics.load(this.counts, COUNTS[name]));
  }

  /** Gives the count as it was. */
  raise(name: Count): number {
    const before = Atomics.add(this.counts, COUNTS[name], 1n);
    Atomics.notify(this.counts, COUNTS[name]);
    return Number(before);
  }

  /** The first of `blocks` blocks that no thread has. Undefined if none is left, or after a stop. */
  claim(blocks: number): number | undefined {
    const place = this.raise('claimed');
    return place >= 0 && place < blocks ? place : undefined;
  }

  /** Call this once the blocks before are chained. It lets the next block go on, and gives the states before this one. */
  chain(statesAfter: (before: readonly AnalogState[]) => AnalogState[]): readonly AnalogState[] {
    const before = this.states;
    this.states = statesAfter(before);
    this.raise('chained');
    return before;
  }

  /** Holds this thread until a count has reached `least`. False after a stop, or if the count stands for `timeoutMs`. */
  waitFor(name: Count, least: number, timeoutMs = Infinity): boolean {
    for (let count = this.count(name); count < least; count = this.count(name))
      if (count < 0 || Atomics.wait(this.counts, COUNTS[name], BigInt(count), timeoutMs) === 'timed-out')
        return false;
    return true;
  }

  stop(): void {
    for (const index of Object.values(COUNTS)) {
      Atomics.or(this.counts, index, STOPPED);
      Atomics.notify(this.counts, index);
    }
  }
}
