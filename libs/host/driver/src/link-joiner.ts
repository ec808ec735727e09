import { positionOfName } from '@scantwin/chips';
import { type Diagnostic, diagnostic } from '@scantwin/diagnostics';
import { type Kernels, workspace } from '@scantwin/kernels';
import type { LinkFormat, ReceivedLine, WordBlock } from '@scantwin/link';
import { LineKeeper, type LineRun } from './line-keeper';

/** One chip's link, as the firmware has set it up. */
export interface Link {
  readonly format: LinkFormat;
  /** How much later than chip 0's its pixels lie in a line. */
  readonly latePixels: number;
}

/** The receiver's FIFO for each link holds so many lines. */
const FIFO_LINES = 256;

type Rows = ReceivedLine['codes'];

function moved(row: Uint16Array, latePixels: number): Uint16Array {
  if (latePixels >= 0) return row.subarray(latePixels);
  const padded = new Uint16Array(row.length - latePixels);
  padded.set(row, -latePixels);
  return padded;
}

/**
 * Makes one line of each chip's, with their inputs in the chips' order. Like a receiver with a FIFO on each link, it
 * pairs lines by their count from each chip's start, so a chip that was started late is out of step in the picture.
 */
export class LinkJoiner {
  /** How many lines it has taken, blank ones included. */
  given = 0;
  private readonly keepers: LineKeeper[];
  private readonly fifos: Rows[][];
  private readonly heardLines: number[];
  /** By link, the blocks of the same lines of the board. */
  private waiting: (LineRun | undefined)[] = [];
  private waitingLine = 0;
  private last: { boardLine: number; scanLine: number } | undefined;

  constructor(
    private readonly links: readonly Link[],
    kernels: Kernels | undefined,
  ) {
    this.keepers = links.map(({ format }) => new LineKeeper(workspace(kernels), format));
    this.fifos = links.map(() => []);
    this.heardLines = links.map(() => 0);
  }

  *take(block: WordBlock): Generator<LineRun> {
    const position = positionOfName(block.format.inputs[0]);
    const { line } = block.start;
    if (line !== this.waitingLine) yield* this.flush();
    if (this.waiting.length === 0) {
      yield* this.blankLines(line - (this.last?.boardLine ?? line));
      this.given += block.lines.length;
    }
    this.waitingLine = line;
    this.waiting[position] = [...this.keepers[position].take(block)].at(-1);
    this.heardLines[position] += block.lines.length;
    if (position === this.links.length - 1) yield* this.flush();
  }

  /** Gives no lines until one of the links has sent a line. */
  *blankLines(count: number): Generator<LineRun> {
    yield* this.flush();
    const { last } = this;
    if (!last || count <= 0) return;
    this.given += count;
    const blank = {
      firstWord: 0,
      periodPixels: 0,
      codes: this.links.flatMap((_, link) => this.silence(link)),
    };
    yield { firstLine: last.scanLine, lines: Array.from({ length: count }, () => blank) };
  }

  get diagnostics(): Diagnostic[] {
    return this.keepers.flatMap((keeper, position) => {
      const lost = this.given - this.heardLines[position];
      const found =
        lost > 0
          ? [
              diagnostic(
                'lines-lost',
                `of ${this.given} lines, ${lost} never came, and were filled with zeros`,
              ),
            ]
          : keeper.diagnostics;
      return found.map((entry) => ({ ...entry, message: `chip ${position}: ${entry.message}` }));
    });
  }

  private *flush(): Generator<LineRun> {
    const { waiting, links } = this;
    const runs = waiting.filter((run) => run !== undefined);
    if (runs.length === 0) return;
    this.waiting = [];
    const [{ firstLine, lines }] = runs;
    const lateLines = links.map((_, link) =>
      Math.max(firstLine - (waiting[link]?.firstLine ?? firstLine), 0),
    );
    const rowsOf = (link: number, index: number): Rows => {
      const codes = waiting[link]?.lines[index].codes.map((row) => moved(row, links[link].latePixels));
      return this.delayed(link, codes ?? this.silence(link), Math.max(...lateLines) - lateLines[link]);
    };
    this.last = { boardLine: this.waitingLine + lines.length, scanLine: firstLine + lines.length };
    yield {
      firstLine,
      lines: lines.map((line, index) => ({
        ...line,
        codes: links.flatMap((_, link) => rowsOf(link, index)),
      })),
    };
  }

  /** The capture's first line stands for those before it. */
  private delayed(link: number, rows: Rows, lines: number): Rows {
    if (lines === 0) return rows;
    const fifo = this.fifos[link];
    fifo.push(rows.map((row) => row.slice()));
    return fifo.length > Math.min(lines, FIFO_LINES) ? (fifo.shift() as Rows) : fifo[0];
  }

  private silence(link: number): Rows {
    return this.links[link].format.inputs.map(() => new Uint16Array());
  }
}
