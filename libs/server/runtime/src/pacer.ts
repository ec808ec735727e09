import { setTimeout as sleep } from 'node:timers/promises';
import { checkRange } from '@scantwin/board';
import { BlockMemory } from '@scantwin/kernels';

const USUAL_FIFO_LINES = 1024;
/** The FIFO is memory in this process, so its depth in samples is limited too. */
const MAX_FIFO_SAMPLES = 24e6;
/** A chain that is behind may put this many blocks in the FIFO at once. */
const CATCH_UP_BLOCKS = 4;
/** The clock starts this long after the first block has come, so that start-up is not lateness. The stages before stay that far ahead. */
const HEAD_START_SECONDS = 0.3;

/** The wall clock, in seconds since 1970. */
export const nowSeconds = (): number => (performance.timeOrigin + performance.now()) / 1e3;

export interface Pace {
  readonly samplesPerSecond: number;
  /** 0 for the usual depth. */
  readonly fifoLines: number;
}

export const checkPace = (samplesPerSecond: number): void =>
  checkRange('the pace, in samples a second,', samplesPerSecond, 1e3, 1e12, 'real');

export interface BlockSize {
  readonly lines: number;
  readonly samples: number;
}

interface Waiting extends BlockSize {
  readonly sinceSeconds: number;
  readonly sent: Promise<void>;
}

/** Lets blocks out on the wall clock, through a FIFO. A block that finds the FIFO full is lost, as in hardware. */
export class Pacer {
  lostLines = 0;
  private readonly fifo: Waiting[] = [];
  private readonly spareMemory: BlockMemory[] = [];
  private dueSeconds: number | undefined;
  private failure: Error | undefined;

  constructor(
    private readonly pace: Pace,
    /** Told, for each block that is sent, how long ago it was due. */
    private readonly onLag: (seconds: number) => void,
  ) {
    checkPace(pace.samplesPerSecond);
  }

  /** Begins the next block, and returns the time at which a chip would have sent it. */
  schedule(samples: number): number {
    this.dueSeconds =
      (this.dueSeconds ?? nowSeconds() + HEAD_START_SECONDS) + samples / this.pace.samplesPerSecond;
    return this.dueSeconds;
  }

  async untilDue(): Promise<void> {
    const earlyMs = 1e3 * ((this.dueSeconds ?? 0) - nowSeconds());
    // A chain that is behind never sleeps, and must still let its writes out.
    await (earlyMs > 0 ? sleep(earlyMs) : new Promise(setImmediate));
    if (this.failure) throw this.failure;
  }

  /**
   * Memory for the block, or undefined if it is lost. An empty FIFO takes any one block, and says so before the block
   * is due, so that it can be made ready meanwhile.
   */
  async admit(block: BlockSize): Promise<BlockMemory | undefined> {
    const newest = this.fifo.at(-1);
    if (newest) await this.untilSent(newest, this.dueSeconds ?? 0);
    const held = (part: keyof BlockSize): number => this.fifo.reduce((sum, entry) => sum + entry[part], 0);
    const fits = (): boolean =>
      held('lines') === 0 ||
      (held('lines') + block.lines <= (this.pace.fifoLines || USUAL_FIFO_LINES) &&
        held('samples') + block.samples <= MAX_FIFO_SAMPLES);
    // A chain that is catching up could fill the FIFO faster than a chip does. That would cost memory, and lose lines
    // through no fault of the client's, so a block waits until a chip would have made those before it.
    while (this.fifo.length >= CATCH_UP_BLOCKS || !fits()) {
      const [oldest] = this.fifo;
      const madeSeconds = oldest.sinceSeconds + held('samples') / this.pace.samplesPerSecond;
      if (nowSeconds() >= madeSeconds) break;
      await this.untilSent(oldest, madeSeconds);
    }
    if (fits()) return this.spareMemory.pop() ?? new BlockMemory();
    this.lostLines += block.lines;
    return undefined;
  }

  enqueue(block: BlockSize, write: () => Promise<void>, memory?: BlockMemory): void {
    const { dueSeconds = 0 } = this;
    const send = async (): Promise<void> => {
      await write();
      if (block.samples > 0) this.onLag(Math.max(nowSeconds() - dueSeconds, 0));
    };
    const sent = (this.fifo.at(-1)?.sent ?? Promise.resolve())
      .then(() => (this.failure ? undefined : send()))
      .catch((error: Error) => void (this.failure = error))
      .finally(() => {
        this.fifo.shift();
        if (memory) this.spareMemory.push(memory);
      });
    this.fifo.push({ ...block, sinceSeconds: nowSeconds(), sent });
  }

  async drained(): Promise<void> {
    await this.fifo.at(-1)?.sent;
    if (this.failure) throw this.failure;
  }

  private async untilSent({ sent }: Waiting, latestSeconds: number): Promise<void> {
    let timer: NodeJS.Timeout | undefined;
    const earlyMs = 1e3 * (latestSeconds - nowSeconds());
    if (earlyMs > 0)
      await Promise.race([sent, new Promise((resolve) => (timer = setTimeout(resolve, earlyMs)))]);
    clearTimeout(timer);
  }
}
