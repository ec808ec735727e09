import { type Diagnostic, diagnostic } from '@scantwin/diagnostics';
import type { Workspace } from '@scantwin/kernels';
import { type LinkFormat, receive, type ReceivedLine, type WordBlock } from '@scantwin/link';
import { periodPixels } from '@scantwin/timing';

export interface LineRun {
  /** Counts from the chip's start. */
  readonly firstLine: number;
  readonly lines: ReceivedLine[];
}

/** Keeps a scan in step over a bad link, as a host with its own line counter does. */
export class LineKeeper {
  /** How many lines it has given, blank ones included. */
  given = 0;
  private blanks = 0;
  private counted = 0;
  private last: { nextLine: number; blank: ReceivedLine } | undefined;

  constructor(
    private readonly space: Workspace,
    private readonly format: LinkFormat,
  ) {}

  /** The block's lines, after blank ones for any that never came. */
  *take(block: WordBlock): Generator<LineRun> {
    const { scanLine } = block.start;
    yield* this.blankLines(scanLine - (this.last?.nextLine ?? scanLine));
    const lines = this.decode(block);
    const blank = this.last?.blank ?? {
      ...lines[0],
      codes: lines[0].codes.map((row) => new Uint16Array(row.length)),
    };
    this.last = { nextLine: scanLine + lines.length, blank };
    this.given += lines.length;
    yield { firstLine: scanLine, lines };
  }

  /** Gives no lines until a real line has shown how long they are. */
  *blankLines(count: number): Generator<LineRun> {
    const { last } = this;
    if (!last || count <= 0) return;
    this.blanks += count;
    this.given += count;
    yield { firstLine: last.nextLine, lines: Array.from({ length: count }, () => last.blank) };
  }

  get diagnostics(): Diagnostic[] {
    const losses = [
      this.blanks > 0 && `${this.blanks} never came, and were filled with zeros`,
      this.counted > 0 &&
        `${this.counted} lay in blocks whose line marker was corrupt, and were found by counting words`,
    ].filter(Boolean);
    return losses.length === 0
      ? []
      : [diagnostic('lines-lost', `of ${this.given} lines, ${losses.join('; ')}`)];
  }

  private decode(block: WordBlock): ReceivedLine[] {
    const lines = receive(block, this.space, this.format);
    const isWhole = ({ codes }: ReceivedLine, index: number): boolean =>
      codes[0].length === periodPixels(block.lines[index]) - block.lines[index].intervalPixels;
    if (lines.length === block.lines.length && lines.every(isWhole)) return lines;
    this.counted += block.lines.length;
    return receive(block, this.space, { ...this.format, marker: undefined });
  }
}
