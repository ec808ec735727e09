import { createHistogram } from 'node:perf_hooks';

export interface PacedFlags {
  readonly rate?: number;
  readonly seconds: number;
  readonly fifoLines: number;
  /** In milliseconds. */
  readonly maxLatency?: number;
}

/** A block that has reached the receiver. Times are on the wall clock. */
export interface Arrival {
  readonly lines: number;
  readonly samples: number;
  /** When a chip would have sent its last word. */
  readonly dueSeconds: number;
  readonly arrivedSeconds: number;
}

/** What one board's receiver has had of a paced stream. */
export class Tally {
  lines = 0;
  samples = 0;
  lateLines = 0;
  lostLines = 0;
  checksumErrors = 0;
  /** From when the first sample was due to when the last one came. */
  seconds = 0;
  readonly latencyMicroseconds = createHistogram();
  private startSeconds: number | undefined;
  private longestBlockSeconds = 0;

  constructor(
    readonly samplesPerSecond: number,
    private readonly fifoLines: number,
  ) {}

  add({ lines, samples, dueSeconds, arrivedSeconds }: Arrival): void {
    const blockSeconds = samples / this.samplesPerSecond;
    const latencySeconds = arrivedSeconds - dueSeconds;
    this.lines += lines;
    this.samples += samples;
    // A line is late if the FIFO would have run over while the receiver waited for it.
    if (latencySeconds > (this.fifoLines * blockSeconds) / lines) this.lateLines += lines;
    this.latencyMicroseconds.record(Math.max(Math.round(1e6 * latencySeconds), 1));
    this.longestBlockSeconds = Math.max(this.longestBlockSeconds, blockSeconds);
    this.startSeconds ??= dueSeconds - blockSeconds;
    this.seconds = arrivedSeconds - this.startSeconds;
  }

  /** How much of the rate arrived. The last block is given one block's time to travel, and no more. */
  shareOfRate(askedSeconds: number): number {
    const seconds = Math.max(this.seconds - this.longestBlockSeconds, askedSeconds);
    return this.samples / (this.samplesPerSecond * seconds);
  }
}
