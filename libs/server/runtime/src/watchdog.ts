import { z } from 'zod';
import { type Environment, readSettings, setting } from './settings';

const stallSettings = z.object({ SCANTWIN_STALL_SECONDS: setting.real(0.1, 86_400, 30) });

/** How long a client waits for a service that shows no sign of work. Shorter deadlines are shares of this. */
export const stallMsFrom = (environment: Environment): number =>
  1e3 * readSettings(stallSettings, environment).SCANTWIN_STALL_SECONDS;

/** Silence is counted in ticks, not read from the clock, so that a pause of this process counts as one tick at most. */
const TICKS = 6;

export interface WatchdogOptions {
  readonly stallMs: number;
  /** Asked at each tick of a silence. True starts the count again, so that a long call is not cut off. */
  isWorking(): Promise<boolean>;
  onStall(): void;
}

/** Notices that the other side has stopped. Only the time spent waiting for the other side counts. */
export class Watchdog {
  private waits = 0;
  private silentTicks = 0;
  private readonly timer: NodeJS.Timeout;

  constructor(private readonly options: WatchdogOptions) {
    this.timer = setInterval(() => this.tick(), options.stallMs / TICKS).unref();
  }

  during<Result>(answer: Promise<Result>): Promise<Result> {
    return this.counting(1, answer);
  }

  /** Watches the wait for each item, and not what the caller does with the item. */
  receiving<Item>(items: AsyncIterable<Item>): AsyncGenerator<Item> {
    return this.countingEach(1, items);
  }

  /** For an upload inside `during`: each piece taken is progress, and a slow source is not the other side's fault. */
  sending<Item>(items: AsyncIterable<Item>): AsyncGenerator<Item> {
    return this.countingEach(-1, items);
  }

  stop(): void {
    clearInterval(this.timer);
  }

  private async counting<Result>(waits: number, work: Promise<Result>): Promise<Result> {
    this.waits += waits;
    try {
      return await work;
    } finally {
      this.waits -= waits;
      this.silentTicks = 0;
    }
  }

  private async *countingEach<Item>(waits: number, items: AsyncIterable<Item>): AsyncGenerator<Item> {
    const iterator = items[Symbol.asyncIterator]();
    try {
      for (;;) {
        const next = await this.counting(waits, iterator.next());
        if (next.done) return;
        yield next.value;
      }
    } finally {
      await iterator.return?.();
    }
  }

  private tick(): void {
    if (this.waits <= 0) return;
    this.silentTicks++;
    if (this.silentTicks > TICKS) return this.options.onStall();
    // The first tick may come just after the wait began.
    if (this.silentTicks === 1) return;
    this.options.isWorking().then(
      (isWorking) => {
        if (isWorking) this.silentTicks = 0;
      },
      () => undefined,
    );
  }
}
