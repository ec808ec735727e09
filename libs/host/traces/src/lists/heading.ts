import { isNumber } from '../numbers';
import { quoted, refusal, type Row } from '../trace';
import { type Column, columnNamed, countsUp, hasRole, isComplete, isPage } from './roles';
import { cellsOf } from './rows';

const SAMPLE_ROWS = 20;
const COUNTER = /^(#|no\.?|nr\.?|n|i|id|idx|index|step|seq\w*|row|line|level|order|sample|time.*)$/i;

/**
 * A heading counts for a column that holds numbers. One bad cell must not hide the column, or its row and all the others
 * would be read without their page.
 */
function columnsUnder(names: readonly string[], data: readonly Row[]): Column[] | undefined {
  const holds = (at: number, fits: (cell: string) => boolean): boolean =>
    data.slice(0, SAMPLE_ROWS).some(({ cells }) => fits(cells[at] ?? ''));
  let columns = names.map(columnNamed).map((column, at): Column => {
    const needsNumbers = /^(address|value|frame)$/.test(column.role);
    const isEmptyPage =
      column.role === 'page' && !holds(at, /^(page|pg|bank)$/i.test(column.name) ? Boolean : isNumber);
    return (needsNumbers && !holds(at, isNumber)) || isEmptyPage ? { ...column, role: 'skip' } : column;
  });
  const recast = (from: Column['role'], role: Column['role']): Column[] =>
    columns.map((column) => (column.role === from ? { ...column, role } : column));
  // Beside an address, "Register" is a name or a count.
  if (columns.some(({ role, name }) => role === 'address' && /ad+r/i.test(name)))
    columns = columns.map((column) =>
      /^reg(ister)?$/i.test(column.name) ? { ...column, role: 'skip' } : column,
    );
  if (hasRole(columns, 'address') && hasRole(columns, 'value')) return recast('frame', 'skip');
  // Values with no addresses can only be whole frames.
  const isNumbered = names.some((name) => COUNTER.test(name)) && !hasRole(columns, 'address');
  if (
    !hasRole(columns, 'frame') &&
    (isNumbered || data.some(({ cells }) => cells.filter(isNumber).length < 2))
  )
    columns = recast('value', 'frame');
  return isComplete(columns) ? columns : undefined;
}

/** Small numbers before the address, in a list that selects no page in any other way, could be pages. */
function refuseUnknownPages(line: number, columns: readonly Column[], data: readonly Row[]): void {
  const address = columns.findIndex(({ role }) => role === 'address');
  const selects = data.some(({ cells }) => /^(0x)?1fh?$|^31$/i.test(cells[address] ?? ''));
  if (address < 0 || selects || hasRole(columns, 'page')) return;
  const unknown = columns.slice(0, address).find(({ role, name }, at) => {
    const numbers = data.map(({ cells }) => Number(cells[at] || NaN));
    return (
      role === 'skip' &&
      !COUNTER.test(name) &&
      numbers.every((n) => Number.isInteger(n) && isPage(n)) &&
      numbers.some(Boolean) &&
      !countsUp(numbers)
    );
  });
  if (unknown)
    throw refusal(
      line,
      `the column ${quoted(unknown.name)} could be the page`,
      'head it "page", or skip it with --columns',
    );
}

/** The last row above the data that names its columns. It may be in a comment. */
export function headingOf(
  text: string,
  above: readonly Row[],
  data: readonly Row[],
): { line: number; cells: readonly string[]; columns: Column[] } | undefined {
  const width = data[0].cells.length;
  const commented = text.split('\n', data[0].line - 1).flatMap((content, index) => {
    // A "#" may also head the column of row numbers.
    const [whole, rest] = /^\s*"?(?:[#;]|\/\/|--)"?(.*)/.exec(content) ?? [];
    const cells = whole && [cellsOf(rest), cellsOf(whole)].find(({ length }) => length === width);
    return cells && cells.every((cell) => !/\d/.test(cell)) && width > 1 ? [{ line: index + 1, cells }] : [];
  });
  for (const row of [...commented, ...above].reverse()) {
    const columns = columnsUnder(row.cells, data);
    if (!columns) continue;
    refuseUnknownPages(row.line, columns, data);
    return { ...row, columns };
  }
  // Names that say nothing may stand for "address, value", but not over a third number, nor against that order.
  const last = above.at(-1);
  const numbers = data[0].cells.filter(isNumber).length;
  const order =
    [
      ['frame', 'value'],
      ['address', 'value'],
      ['page', 'address', 'value'],
    ].at(numbers - 1) ?? [];
  const roles = last?.cells.map((cell) => columnNamed(cell).role) ?? [];
  const isAgainst = numbers > 1 && order.some((role, at) => roles[at] !== 'skip' && roles[at] !== role);
  if (last?.cells.length === width && (isAgainst || (numbers > 2 && roles[0] !== 'page')))
    throw refusal(
      last.line,
      `the heading ${quoted(last.cells.join())} does not name an address and a value`,
      'name the columns with --columns, as in skip,address,value',
    );
  return undefined;
}
