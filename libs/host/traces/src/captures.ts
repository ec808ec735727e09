import { columnReader, type Literal } from './numbers';
import { errorAt, quoted, type Row, type TraceOptions, type TraceStep } from './trace';

/** The words of one frame, as a logic analyser decoded them. */
interface Transfer {
  readonly line: number;
  readonly seconds?: number;
  readonly mosi: Literal[];
  readonly miso: Literal[];
}

function stepsOf(transfers: readonly Transfer[], options: TraceOptions): TraceStep[] {
  const isWide = transfers.some(({ mosi }) => mosi.some(({ value, bits = 0 }) => bits > 8 || value > 255));
  const wordBits = options.wordBits ?? (isWide ? 16 : 8);
  let lastSeconds: number | undefined;
  return transfers.flatMap(({ line, seconds, mosi, miso }): TraceStep[] => {
    if (mosi.length === 0) return [];
    const bitsOf = (words: readonly Literal[]): string =>
      words
        .map(({ value }) => {
          if (value >> BigInt(wordBits))
            throw errorAt(
              line,
              `0x${value.toString(16)} does not fit a word of ${wordBits} bits: give the size with --word-bits`,
            );
          return value.toString(2).padStart(wordBits, '0');
        })
        .join('');
    const gap = seconds === undefined || lastSeconds === undefined ? 0 : seconds - lastSeconds;
    lastSeconds = seconds;
    const frame = {
      kind: 'frame',
      line,
      sdi: bitsOf(mosi),
      miso: miso.length === mosi.length ? bitsOf(miso) : undefined,
    } as const;
    return gap > 0 ? [{ kind: 'wait', line, seconds: gap }, frame] : [frame];
  });
}

const SIGROK_LINE = /^\s*(?:\d+-\d+ )?spi-\d+:(.*)$/i;

export const isSigrok = (text: string): boolean =>
  text.split('\n', 50).some((line) => SIGROK_LINE.test(line));

/** sigrok-cli's `-A spi=mosi-transfer`: one frame a line, always in hexadecimal. */
export function parseSigrok(text: string, options: TraceOptions): TraceStep[] {
  const read = columnReader([], '', { radix: 'hex' });
  const transfers = text.split('\n').flatMap((content, index) => {
    const words = SIGROK_LINE.exec(content)?.[1]
      .split(/[\s"]+/)
      .filter(Boolean);
    return words
      ? [{ line: index + 1, mosi: words.map((word) => read(`0x${word}`, index + 1)), miso: [] }]
      : [];
  });
  return stepsOf(transfers, options);
}

const columnOf = ({ cells }: Row, pattern: RegExp): number => cells.findIndex((cell) => pattern.test(cell));

export const saleaeHeading = (rows: readonly Row[]): Row | undefined =>
  rows.slice(0, 20).find((row) => columnOf(row, /^mosi$/i) >= 0 && columnOf(row, /^(type|packet id)$/i) >= 0);

/** Saleae's data table, whose frames run from an `enable` row to a `disable` row, or its older export with packet numbers. */
export function parseSaleae(rows: readonly Row[], heading: Row, options: TraceOptions): TraceStep[] {
  const body = rows.filter(({ line }) => line > heading.line);
  const [type, packet, time, mosi, miso] = [
    /^type$/i,
    /^packet id$/i,
    /^(start_time|time)/i,
    /^mosi$/i,
    /^miso$/i,
  ].map((name) => columnOf(heading, name));
  // With ASCII and hexadecimal both chosen, a cell is like `A (0x41)`.
  const wordIn = (cell = ''): string => /\((0x[\da-f]+)\)$/i.exec(cell)?.[1] ?? cell;
  const read = columnReader(
    body.flatMap(({ cells }) => [wordIn(cells[mosi]), wordIn(cells[miso])]),
    '',
    options,
  );
  const transfers: Transfer[] = [];
  let current: { transfer: Transfer; id?: string } | undefined;
  const begin = ({ line, cells }: Row): Transfer => {
    const stamp = cells[time] ?? '';
    const seconds = /^\d{4}-/.test(stamp) ? Date.parse(stamp) / 1e3 : Number(stamp.replace(',', '.'));
    if (Number.isNaN(seconds)) throw errorAt(line, `${quoted(stamp)} is not a time in seconds`);
    transfers.push({ line, seconds, mosi: [], miso: [] });
    return transfers[transfers.length - 1];
  };

  for (const row of body) {
    const { line, cells } = row;
    const kind = type < 0 ? 'result' : cells[type]?.toLowerCase();
    if (kind === 'enable') current = { transfer: begin(row) };
    else if (kind === 'disable') current = undefined;
    else if (!kind) throw errorAt(line, 'the type is missing');
    else if (kind !== 'result')
      throw errorAt(line, `the analyser reports ${quoted(kind)} here, and not a word`);
    else {
      if (cells[packet] && cells[packet] !== current?.id)
        current = { transfer: begin(row), id: cells[packet] };
      const word = read(wordIn(cells[mosi]), line);
      const isFramed = current !== undefined && (packet < 0 || cells[packet] !== '');
      if (!isFramed && (options.wordBits ?? word.bits ?? 8) <= 8)
        throw errorAt(line, 'nothing says which frame this byte belongs to: capture the enable line too');
      const transfer = isFramed && current ? current.transfer : begin(row);
      transfer.mosi.push(word);
      if (cells[miso]) transfer.miso.push(read(wordIn(cells[miso]), line));
    }
  }
  return stepsOf(transfers, options);
}
