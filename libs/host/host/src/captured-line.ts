import { InputError, unknownName } from '@scantwin/diagnostics';

export interface CapturedLine {
  /** The line's period, SH interval included. */
  readonly periodPixels: number;
  /** By pin: one number for each output word of the period, the first-sent bit highest. */
  readonly lanes: Readonly<Record<string, Uint32Array>>;
  /** By input: the code of each pixel after the SH interval. */
  readonly codes: Readonly<Record<string, Uint16Array>>;
}

/** Gathers a capture. What several links carried in one of the board's lines becomes one line. */
export class CapturedLines {
  readonly lines: CapturedLine[] = [];
  private readonly places = new Map<number, number>();

  add(boardLine: number, line: CapturedLine): void {
    const place = this.places.get(boardLine);
    const other = place === undefined ? undefined : this.lines[place];
    if (place === undefined || !other || Object.keys(line.codes).some((input) => input in other.codes)) {
      this.places.set(boardLine, this.lines.push(line) - 1);
      return;
    }
    const [lanes, codes] = [
      { ...other.lanes, ...line.lanes },
      { ...other.codes, ...line.codes },
    ];
    this.lines[place] = { ...other, lanes, codes };
  }
}

/** One input's mean code over all the lines, from pixel `from` up to `to`. */
export function meanCode(lines: readonly CapturedLine[], input: string, from: number, to: number): number {
  const rows = lines.map(({ codes }) => {
    if (!Object.hasOwn(codes, input.toUpperCase())) throw unknownName('input', input, Object.keys(codes));
    const row = codes[input.toUpperCase()];
    if (!(from < to && to <= row.length))
      throw new InputError(`pixels ${from} up to ${to} are not within the line's ${row.length}`);
    return row.subarray(from, to);
  });
  return (
    rows.reduce((sum, row) => sum + row.reduce((part, code) => part + code, 0), 0) /
    (rows.length * (to - from))
  );
}
