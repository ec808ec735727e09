import { InputError } from '@scantwin/diagnostics';
import { columnReader, isNumber } from './numbers';
import { errorAt, quoted, type Row, type TraceOptions, type TraceStep, waitIn } from './trace';

type Role = 'page' | 'address' | 'value' | 'frame';

const HEADINGS: Readonly<Record<Role, RegExp>> = {
  page: /^(page|pg|bank)/i,
  address: /^(reg\w*[ _.]*)?(addr|adr|offset)|^reg(ister)?$/i,
  value: /^(reg\w*[ _.]*)?(val|dat|byte|setting)/i,
  frame: /^(frame|word|mosi|spi)/i,
};
const MAX_HEADING_LENGTH = 100;
const SAMPLE_ROWS = 20;
const BY_COUNT: readonly (readonly Role[])[] = [
  [],
  ['frame'],
  ['address', 'value'],
  ['page', 'address', 'value'],
];

type Columns = Partial<Record<Role, { index: number; heading: string }>>;

/**
 * A column is one whose heading fits and which holds numbers. One bad cell must not hide it, or its row and all the others
 * would be read without their page.
 */
function headedColumns({ cells }: Row, data: readonly Row[]): Columns | undefined {
  const columns: Columns = {};
  for (const [role, pattern] of Object.entries(HEADINGS) as [Role, RegExp][]) {
    const find = (rows: readonly Row[], fits: (cell: string) => boolean, heading = pattern): number =>
      cells.findIndex(
        (cell, at) =>
          heading.test(cell.slice(0, MAX_HEADING_LENGTH)) && rows.some((row) => fits(row.cells[at] ?? '')),
      );
    let index = find(data.slice(0, 1), isNumber);
    if (index < 0) index = find(data, isNumber);
    if (index < 0 && role === 'page') index = find(data, Boolean, /^(page|pg|bank)$/i);
    if (index >= 0) columns[role] = { index, heading: cells[index] };
  }
  const { page, address, value, frame } = columns;
  return address && value ? { page, address, value } : frame && { frame };
}

/** With no heading, the numbers at the start of the first row say what kind of list it is. A name may follow them. */
function countedColumns({ line, cells }: Row): Columns {
  const first = cells.findIndex(Boolean);
  const end = cells.findIndex((cell, index) => index >= first && !isNumber(cell));
  const count = (end < 0 ? cells.length : end) - first;
  const roles = BY_COUNT.at(count);
  if (!roles?.length)
    throw errorAt(
      line,
      `expected "address, value", "page, address, value" or one whole frame, and found ${count} numbers; a heading can name the columns`,
    );
  return Object.fromEntries(roles.map((role, index) => [role, { index: first + index, heading: '' }]));
}

const filledCells = ({ cells }: Row): string[] => cells.filter(Boolean);
const waitOf = (row: Row): TraceStep | undefined => waitIn(filledCells(row).join(' '), row.line);

/** A title may hold a number or two, such as a year; data holds little else. */
const looksLikeData = ({ cells }: Row): boolean => {
  const filled = cells.filter(Boolean);
  const numbers = filled.filter(isNumber);
  return (
    numbers.some((cell) => /\d/.test(cell)) &&
    (/^(0x|\d+'[hbd])/i.test(filled[0]) ||
      numbers.length === filled.length ||
      (numbers.length >= 2 && filled.length <= numbers.length + 2))
  );
};

const isPrefixed = (cell: string): boolean => /^0x\w+$/i.test(cell);

/** A first write with a slip in it must not pass for a title. */
const looksLikeSpoiltData = (row: Row, data: Row): boolean =>
  row.cells.some(isPrefixed) && filledCells(row).length === filledCells(data).length;

/** In a log of reads and writes, a column says which each row is. A read changes no register. */
function withoutReads(rows: readonly Row[]): readonly Row[] {
  const [READ, WRITE] = [/^(r|rd|read)$/i, /^(w|wr|write)$/i];
  const column = rows.map(({ cells }) => cells.findIndex((cell) => WRITE.test(cell))).find((at) => at >= 0);
  if (column === undefined) return rows;
  const cellOf = ({ cells }: Row): string => cells[column] ?? '';
  const isLog = rows.every((row) => READ.test(cellOf(row)) || WRITE.test(cellOf(row)) || waitOf(row));
  return isLog ? rows.filter((row) => !READ.test(cellOf(row))) : rows;
}

/** Address and value, or page, address and value, or whole frames, one to a line. */
export function parseList(rows: readonly Row[], options: TraceOptions): TraceStep[] {
  const start = rows.findIndex(looksLikeData);
  if (start < 0)
    throw new InputError(
      'there are no register writes in it; a list has rows such as "0x02, 0xC4" or "0, 0x02, 0xC4"',
    );
  const sample = rows.slice(start, start + SAMPLE_ROWS);
  const headed = rows
    .slice(0, start)
    .map((row) => ({ row, columns: headedColumns(row, sample) }))
    .findLast(({ columns }) => columns);
  const columns = headed?.columns ?? countedColumns(rows[start]);
  // What stands above the heading is a title. With no heading, all but waits that stand above the data is.
  const isData = (row: Row): boolean =>
    headed
      ? row.line > headed.row.line && row.cells.some((cell) => isNumber(cell) || isPrefixed(cell))
      : looksLikeSpoiltData(row, rows[start]);
  const body = withoutReads(
    rows.filter(
      (row, index) =>
        (index >= start || waitOf(row) || isData(row)) && row.cells.join() !== headed?.row.cells.join(),
    ),
  );
  const last = Math.max(...Object.values(columns).map((column) => column?.index ?? 0));

  const readers = Object.fromEntries(
    Object.entries(columns).flatMap(([role, column]) => {
      if (!column) return [];
      const read = columnReader(
        body.map(({ cells }) => cells[column.index] ?? ''),
        column.heading,
        options,
      );
      return [
        [
          role,
          ({ line, cells }: Row) => {
            if (!cells[column.index]) throw errorAt(line, `the ${role} is missing`);
            return read(cells[column.index], line);
          },
        ],
      ];
    }),
  ) as Partial<Record<Role, (row: Row) => ReturnType<ReturnType<typeof columnReader>>>>;

  return body.map((row): TraceStep => {
    const { line, cells } = row;
    const wait = waitOf(row);
    if (wait) return wait;
    if (!headed && /\d/.test(cells[last + 1] ?? '') && isNumber(cells[last + 1]))
      throw errorAt(line, `${quoted(cells[last + 1])} is one number more than the first row has`);
    if (readers.frame) {
      const word = readers.frame(row);
      // A byte is no frame, so a number after it is the value of an address, and not part of a note.
      if (!headed && (word.bits ?? 0) <= 8 && cells.slice(last + 1).some(isPrefixed))
        throw errorAt(line, `${quoted(cells[last + 1])} is not a number`);
      return { kind: 'word', line, ...word };
    }
    const number = (role: Role): number => Number(readers[role]?.(row).value);
    return {
      kind: 'write',
      line,
      page: readers.page && number('page'),
      address: number('address'),
      value: number('value'),
    };
  });
}
