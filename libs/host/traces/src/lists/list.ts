import { columnReader, isBare, isNumber, type Literal } from '../numbers';
import { secondsIn, unitIn, waitIn } from '../times';
import {
  CORRECT_IT,
  type Form,
  listed,
  quoted,
  type Reading,
  refusal,
  type Row,
  type TraceOptions,
  type TraceStep,
} from '../trace';
import { withoutLabels } from './dump';
import { END_NOTE, entrySteps, withoutEnd, wordSteps } from './entries';
import { headingOf } from './heading';
import { type Column, columnNamed, type Entry, givenColumns, hasRole, inferColumns } from './roles';
import { rowsOf } from './rows';

const [READ, WRITE] = [/^(r|rd|read)$/i, /^(w|wr|write)$/i];
const NAME_THEM = 'a heading or --columns can name the columns';

const filledCells = ({ cells }: Row): string[] => cells.filter(Boolean);
const isPrefixed = (cell: string): boolean => /^0x\w+$/i.test(cell);

/** The wait may follow the row's number, or its note. */
function waitOf(row: Row): TraceStep | undefined {
  const cells = filledCells(row);
  const start = cells.findIndex((cell) => /^(wait|delay|sleep|pause)/i.test(cell));
  const before = cells
    .slice(0, start)
    .filter((cell, at) => isNumber(cell) && (at > 0 || !/^\d+$/.test(cell)));
  const isWrite =
    before.length > 0 || cells.filter(isPrefixed).length > 1 || (start > 0 && /^\d{3}|^0./.test(cells[0]));
  return start < 0 || isWrite ? undefined : waitIn(cells.slice(start).join(' '), row.line);
}

/** A title may hold a number or two, such as a year; data holds little else. */
function looksLikeData(row: Row): boolean {
  const filled = filledCells(row);
  const numbers = filled.filter(isNumber);
  return (
    numbers.some((cell) => /\d/.test(cell)) &&
    !waitOf(row) &&
    (/^(0x|\d+'[hbd])/i.test(filled[0]) ||
      numbers.length === filled.length ||
      filled.filter(isPrefixed).length >= 2 ||
      (numbers.length >= 2 && filled.length <= numbers.length + 2))
  );
}

/** In a log of reads and writes, a column says which each row is. A read changes no register. */
function withoutReads(
  rows: readonly Row[],
  columns: readonly Column[] | undefined,
  notes: string[],
): readonly Row[] {
  const named = columns?.findIndex(({ role }) => role === 'op') ?? -1;
  const found = rows.map(({ cells }) =>
    cells.findIndex((cell) => WRITE.test(cell) || /^(rd|read)$/i.test(cell)),
  );
  const column = named >= 0 ? named : found.find((at) => at >= 0);
  if (column === undefined) return rows;
  const cellOf = ({ cells }: Row): string => cells[column] ?? '';
  const other = rows.find((row) => !READ.test(cellOf(row)) && !WRITE.test(cellOf(row)));
  if (other) {
    // A register map says which registers can be written, and R may stand for red.
    const isMap = rows.every((row) => /^(r\/?w|w|wo)$/i.test(cellOf(row)));
    const isLog = named >= 0 || (!columns && !/^[gb]?$/i.test(cellOf(other)) && found[0] === 0);
    if (isMap || !isLog) return rows;
    throw refusal(
      other.line,
      `${quoted(cellOf(other))} is neither a read nor a write`,
      'write R or W, or skip the column with --columns',
    );
  }
  const writes = rows.filter((row) => WRITE.test(cellOf(row)));
  if (writes.length < rows.length) notes.push(`Reads left out: ${rows.length - writes.length}`);
  return writes;
}

/** With no heading, the places of the numbers at the start of the first row. A note may follow them. */
function numberPlaces(rows: readonly Row[]): number[] {
  const [{ line, cells }] = rows;
  const first = cells.findIndex((cell) => cell !== '' && !WRITE.test(cell));
  // After 0x03 and 0x02, "add" starts a note.
  const counts = (cell: string): boolean => isNumber(cell) && (/\d/.test(cell) || isBare(cells[first]));
  const end = cells.findIndex((cell, index) => index >= first && !counts(cell));
  const places = [...cells.keys()].slice(first, end < 0 ? undefined : end);
  if (places.length === 0)
    throw refusal(line, `${quoted(cells[first] ?? '')} is not a number`, `correct it; ${NAME_THEM}`);
  const next = first + places.length;
  for (const row of rows) {
    const cell = row.cells[next] ?? '';
    if (/\d/.test(cell) && isNumber(cell))
      throw refusal(
        row.line,
        `${quoted(cell)} is one number more than the first row has`,
        'give one write a line',
      );
    if (/^\d+[.:]\d[\d.:]*$/.test(cell) && /^\d+$/.test(row.cells[first]))
      throw refusal(
        row.line,
        `${quoted(cell)} looks like a time, and the numbers before it like counts`,
        NAME_THEM,
      );
    // A byte is no frame, so a number after it is the value of an address, and not part of a note.
    if (places.length === 1 && /^(0x\w+|[^\w\s]+)$/i.test(cell) && row.cells.slice(next).some(isPrefixed))
      throw refusal(row.line, `${quoted(cell)} is not a number`, CORRECT_IT);
    if (
      row.cells.slice(next).filter(isPrefixed).length >= 2 &&
      row.cells.slice(next).every((rest) => !rest || isNumber(rest))
    )
      throw refusal(row.line, 'it holds a second write', 'give one write a line');
    if (row.cells.slice(0, first).some((before) => before !== '' && !WRITE.test(before)))
      throw refusal(row.line, `${quoted(row.cells[0])} stands before the numbers`, `remove it; ${NAME_THEM}`);
  }
  return places;
}

type CellReader = (cell: string, line: number) => Literal;

function readerFor({ role, name }: Column, cells: readonly string[], options: TraceOptions): CellReader {
  if (role === 'condition') {
    const kinds = [...new Set(cells)];
    return (cell) => ({ value: BigInt(kinds.indexOf(cell)) });
  }
  if (role === 'mask' && /^bits?$/i.test(name))
    return (cell) => ({ value: /^\[?(7 ?(:|-|\.\.) ?0|8|[01 _]{8,9})\]?$/.test(cell) ? 0xffn : 0n });
  if (role !== 'delay') return columnReader(cells, name, options);
  return (cell, line) => {
    const seconds = secondsIn(cell, unitIn(name) ?? 1e-3);
    if (seconds === undefined) throw refusal(line, `${quoted(cell)} is not a time`, 'write it as in "50ms"');
    return { value: BigInt(Math.round(seconds * 1e9)) };
  };
}

function entriesOf(
  rows: readonly Row[],
  columns: readonly Column[],
  places: readonly number[],
  options: TraceOptions,
): Entry[] {
  const cellsAt = (place: number): string[] => rows.map(({ cells }) => cells[place] ?? '');
  const hasBareHex = places.some((place) =>
    cellsAt(place).some((cell) => isBare(cell) && /[a-f]/i.test(cell)),
  );
  const readers = columns.map((column, at) => {
    const cells = cellsAt(places[at]);
    // Beside bare hexadecimal, a column that is padded with zeros is hexadecimal too.
    const isHex = hasBareHex && !/dec/i.test(column.name) && cells.some((cell) => /^0\d$/.test(cell));
    return readerFor(column, cells, { radix: options.radix ?? (isHex ? 'hex' : undefined) });
  });
  return rows.map(({ line, cells }) => ({
    line,
    numbers: places.map((place, at) => (cells[place] ? readers[at](cells[place], line) : undefined)),
    isCalledEnd: cells.some((cell) => END_NOTE.test(cell)),
  }));
}

/** A first write with a typo, or a page select, must not be mistaken for a title. */
function isNoTitle(row: Row, data: Row): boolean {
  const [cells, width] = [filledCells(row), filledCells(data).length];
  const isAlike =
    cells.length === width && cells.every(({ length }, at) => length === filledCells(data)[at].length);
  return (
    (cells.length <= width + 1 && cells.some((cell) => /^0x\w/i.test(cell))) ||
    (isAlike && cells.some((cell) => /^\d/.test(cell))) ||
    /^\W*(page|bank) ?\d+\W*$/i.test(cells.join(' '))
  );
}

/** The rows of numbers, and the columns if they are named. */
function bodyOf(
  text: string,
  rows: readonly Row[],
  options: TraceOptions,
  notes: string[],
): { body: Row[]; named?: Column[] } {
  const start = rows.findIndex(looksLikeData);
  if (start < 0)
    throw refusal(
      rows.at(0)?.line ?? 1,
      'there are no register writes in it',
      'a list has rows such as "0x02, 0xC4" or "0, 0x02, 0xC4"',
    );
  const above = rows.slice(0, start).filter((row) => !waitOf(row));
  const data = rows.slice(start).filter((row) => !waitOf(row));
  const given = givenColumns(options);
  const heading = given ? undefined : headingOf(text, above, data);
  const isMalformed = (row: Row): boolean =>
    heading && row.line > heading.line
      ? row.cells.some((cell) => isNumber(cell) || isPrefixed(cell))
      : isNoTitle(row, data[0]);
  const titles = above.filter((row) => !isMalformed(row) && row.line !== heading?.line);
  if (titles.length > 0)
    notes.push(`Left out as a title: line ${listed(titles.map(({ line }) => String(line)))}`);
  const body = [...above.filter(isMalformed), ...data].filter(
    ({ cells }) => cells.join() !== heading?.cells.join(),
  );
  return { body, named: given ?? heading?.columns };
}

function read(text: string, rows: readonly Row[], options: TraceOptions): Reading {
  const notes: string[] = [];
  const { body, named } = bodyOf(text, rows, options, notes);
  const writes = withoutReads(body, named, notes);
  if (writes.length === 0) return { steps: [], columns: [], notes, waits: 'written' };
  const places =
    named?.flatMap(({ role }, place) => (role === 'skip' || role === 'op' ? [] : [place])) ??
    numberPlaces(writes);
  const known = places.map((place) => named?.[place] ?? columnNamed(''));
  const beyond =
    named && writes.find(({ cells }) => cells.length > named.length && isPrefixed(cells[named.length]));
  if (beyond)
    throw refusal(
      beyond.line,
      'it has more numbers than there are columns',
      `give one write a line; ${NAME_THEM}`,
    );

  const all = entriesOf(writes, known, places, options);
  // Rows that people write have no padding, so zeros are a write unless a note says otherwise.
  const entries = withoutEnd(all, options.finalZero ?? 'write', notes);
  const columns = named ? known : inferColumns(entries, places.length);
  const unused = named?.filter(({ role, name }) => role === 'skip' && name).map(({ name }) => name) ?? [];
  if (unused.length > 0) notes.push(`Columns left out: ${listed(unused)}`);

  const inNanoseconds = columns.map((column) =>
    column.role === 'delay' ? { ...column, name: 'ns' } : column,
  );
  const isWords =
    columns.length === 1 && hasRole(columns, 'frame') && entries.every(({ numbers }) => numbers[0]);
  const steps = isWords
    ? wordSteps(entries, options)
    : entrySteps(entries, inNanoseconds, options, notes).flat();
  return {
    steps: [...steps, ...rows.flatMap((row) => waitOf(row) ?? [])].sort((a, b) => a.line - b.line),
    columns: columns.map(({ name }) => name),
    notes,
    waits: 'written',
  };
}

const isScript = (rows: readonly Row[]): boolean =>
  rows.every(({ cells }) => /^[a-z]+$/.test(cells[0]) && !cells.some((cell) => /^addr/i.test(cell))) &&
  rows.some(({ cells }) => cells.length === 3 && /^(write|spi)$/.test(cells[0])) &&
  rows.some(
    ({ cells }) =>
      !/^(write|read|wait)$/.test(cells[0]) || (/[:g-wyz]/i.test(cells[1] ?? '') && cells[0] !== 'wait'),
  );

/** Address and value, or page, address and value, or whole frames, one to a line. */
export function list(text: string, options: TraceOptions): Form {
  const cut = rowsOf(text);
  const rows = withoutLabels(cut);
  if (isScript(rows)) throw refusal(rows[0].line, 'it is a console script', 'give it to "scantwin run"');
  const isDump = rows.some((row, index) => row !== cut[index]);
  return { format: isDump ? 'register dump' : 'list', read: () => read(text, rows, options) };
}
