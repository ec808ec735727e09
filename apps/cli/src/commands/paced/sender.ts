import type { ReadyStream } from '@scantwin/driver';
import { packingOf, type WordBlock, wordsIn } from '@scantwin/link';
import { nowSeconds, Pacer } from '@scantwin/runtime';
import { type Outlet, ReceiverError } from './outlet';
import type { StreamRecord } from './records';
import { arrivalSize, pacedBlockSamples, pacedLines } from './sizes';
import { type PacedFlags, Tally } from './tally';
import type { Bottleneck } from './verdict';

export type StreamData = 'codes' | 'words';

type Rows = StreamRecord['rows'];

function wordsByLine({ lines, format, planes }: WordBlock): Rows[] {
  let end = 0;
  return lines.map((line) => {
    const start = end;
    end += wordsIn(line, format);
    return planes.map((plane) => plane.subarray(start, end));
  });
}

/** Sends a board's lines to the user's receiver on the wall clock, through the same FIFO as the link service has. */
export class Sender {
  readonly tally: Tally;
  /** How long the stream is meant to last. It is less than was asked for if the user stops it. */
  seconds: number;
  receiverError: string | undefined;
  private readonly pacer: Pacer;
  private readonly rowsByLine: (block: WordBlock) => Rows[];
  private isStopped = false;
  /** The longest that a block was made after its time, and that one waited for the receiver. */
  private twinLagSeconds = 0;
  private receiverLagSeconds = 0;

  constructor(
    private readonly chain: ReadyStream,
    private readonly outlet: Outlet,
    private readonly flags: PacedFlags & { readonly data: StreamData },
  ) {
    const { rate = chain.samplesPerSecond, fifoLines, data } = flags;
    const receive = chain.port.receiver();
    this.seconds = flags.seconds;
    this.tally = new Tally(rate, fifoLines);
    this.pacer = new Pacer({ samplesPerSecond: rate, fifoLines }, () => undefined);
    this.rowsByLine = data === 'words' ? wordsByLine : (block) => receive(block).map(({ codes }) => codes);
  }

  get bottleneck(): Bottleneck | undefined {
    if (this.receiverError !== undefined) return undefined;
    const shown = (seconds: number): string => `${(1e3 * seconds).toFixed(0)} ms`;
    return this.receiverLagSeconds >= this.twinLagSeconds
      ? { name: 'the receiver', reason: `lines waited up to ${shown(this.receiverLagSeconds)} for it` }
      : { name: 'scantwin', reason: `it made lines up to ${shown(this.twinLagSeconds)} late` };
  }

  stop(): void {
    this.isStopped = true;
  }

  /** A receiver that cannot be reached at all is an error. One that goes away is a result. */
  async run(): Promise<void> {
    const description = Buffer.from(JSON.stringify(this.description()));
    await this.outlet.send([{ kind: 'format', line: 0, dueSeconds: 0, rows: [description] }]);
    try {
      const line = await this.sendLines();
      await this.pacer.drained();
      await this.outlet.send([{ kind: 'end', line, dueSeconds: 0, rows: [] }]);
    } catch (error) {
      if (!(error instanceof ReceiverError)) throw error;
      this.receiverError = error.message;
    } finally {
      this.tally.lostLines = this.pacer.lostLines;
    }
  }

  private get lines(): number {
    return pacedLines(this.chain, this.tally.samplesPerSecond, this.flags.seconds);
  }

  private description(): object {
    const { link, host } = this.chain;
    const { carried } = packingOf(link);
    const { chip, preset, seed } = host.board.info;
    const lanes = link.lanes.map((lane) => {
      const place = carried.find((candidate) => candidate.lane === lane);
      return { ...lane, row: place?.plane, shift: place?.shift };
    });
    const { samplesPerSecond } = this.tally;
    const { data } = this.flags;
    return { chip, preset, seed, data, samplesPerSecond, lines: this.lines, ...link, lanes };
  }

  /** Gives the number of lines that there were, sent or not. */
  private async sendLines(): Promise<number> {
    const { chain, pacer, tally, flags } = this;
    const { samplesPerSecond } = tally;
    let nextLine = 0;
    let nextOnBoard: number | undefined;
    for await (const block of chain.host.listen(this.lines, pacedBlockSamples(samplesPerSecond))) {
      if (this.isStopped) {
        this.seconds = Math.floor((1e3 * nextLine * chain.lineSamples) / samplesPerSecond) / 1e3;
        return nextLine;
      }
      const size = arrivalSize(block);
      // A line that a fault keeps off the link leaves a gap in the numbers, as a lost one does.
      const firstLine = nextLine + Math.max(block.start.line - (nextOnBoard ?? block.start.line), 0);
      nextLine = firstLine + size.lines;
      nextOnBoard = block.start.line + size.lines;
      const rowsByLine = this.rowsByLine(block);

      const dueSeconds = pacer.schedule(size.samples);
      await pacer.untilDue();
      this.twinLagSeconds = Math.max(this.twinLagSeconds, nowSeconds() - dueSeconds);
      if (!(await pacer.admit(size))) continue;
      const lineSeconds = size.samples / size.lines / samplesPerSecond;
      const records = rowsByLine.map((rows, index) => ({
        kind: flags.data,
        line: firstLine + index,
        dueSeconds: dueSeconds - (size.lines - 1 - index) * lineSeconds,
        rows,
      }));
      const sent = this.send(records).then((arrivedSeconds) =>
        tally.add({ ...size, dueSeconds, arrivedSeconds }),
      );
      // The pacer learns of a failure when this block's turn comes.
      sent.catch(() => undefined);
      pacer.enqueue(size, () => sent);
    }
    return this.lines;
  }

  private async send(records: readonly StreamRecord[]): Promise<number> {
    const sinceSeconds = nowSeconds();
    const arrivedSeconds = await this.outlet.send(records);
    this.receiverLagSeconds = Math.max(this.receiverLagSeconds, arrivedSeconds - sinceSeconds);
    return arrivedSeconds;
  }
}
