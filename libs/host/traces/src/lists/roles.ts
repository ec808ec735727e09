import { InputError } from '@scantwin/diagnostics';
import type { Literal } from '../numbers';
import { unitIn } from '../times';
import { quoted, refusal, type TraceOptions } from '../trace';

/** A condition, such as a mask or a device, would change what a row means, so it must be the same in all. */
export type Role = 'page' | 'address' | 'value' | 'frame' | 'delay' | 'op' | 'mask' | 'condition' | 'skip';

export interface Column {
  readonly role: Role;
  /** The name that the file or the user gives. */
  readonly name: string;
}

/** One row of a list, entry of a table, or call, with a number for each column that has one. */
export interface Entry {
  readonly line: number;
  readonly numbers: readonly (Literal | undefined)[];
  /** True if the entry's note or name says that it ends the table. */
  readonly isCalledEnd?: boolean;
}

const MAX_NAME_LENGTH = 100;
const NAMES: readonly (readonly [Role, RegExp])[] = [
  ['skip', /\b(name|default|reset|por|before|old|previous|readback|read back|note|comment|description|skip)/],
  ['delay', /\b(delay|wait|sleep|dly|pause)|^[mu]s(ec)?$/],
  ['mask', /\b(bit ?)?mask|^bits?$/],
  ['page', /^(reg\w* )?(page|pg|bank)|^p$/],
  ['address', /^(reg\w* ?|sub ?)?(addr|adr|offset)|^(reg|register)( (no|num|number|id|hex|dec))?$|^a$/],
  ['value', /^(reg\w* ?|new |write |hex |dec )?(val|dat|byte|setting|content)|^[vd]$/],
  ['frame', /^(frame|word|mosi|spi)/],
  ['op', /^(op|operation|r ?w|w ?r|read ?write|dir|direction|access|action|cmd|command)$/],
  [
    'condition',
    /^(en|enabled?|used?|active|apply|send|dev|device|chip|cs|slave|target|afe|len|length|count|repeat)$/,
  ],
];

/** What a heading, a struct's member or a parameter is, by its name. */
export function columnNamed(name: string): Column {
  const words = name
    .slice(0, MAX_NAME_LENGTH)
    .normalize('NFKC')
    .replace(/^u(\d+|[cs])(?=[A-Z_])/, '')
    .replace(/([a-z])([A-Z])/g, '$1 $2')
    .toLowerCase()
    .replace(/[^a-z\d]+/g, ' ')
    .trim();
  const role = NAMES.find(([, pattern]) => pattern.test(words))?.[0];
  return { name, role: role ?? 'skip' };
}

export const hasRole = (columns: readonly Column[], role: Role): boolean =>
  columns.some((column) => column.role === role);

export const isComplete = (columns: readonly Column[]): boolean =>
  (hasRole(columns, 'address') && hasRole(columns, 'value')) || hasRole(columns, 'frame');

export function givenColumns({ columns }: TraceOptions): Column[] | undefined {
  const given = columns?.split(',').map((name) => columnNamed(name.trim()));
  if (!given) return undefined;
  const unknown = given.find(({ role, name }) => role === 'skip' && !/^(skip|index|name|note|)$/.test(name));
  if (!unknown && isComplete(given)) return given;
  throw new InputError(
    `--columns needs address and value, or frame, and may have page, delay-ms, delay-us, op and skip; not ${quoted(unknown?.name ?? columns ?? '')}`,
  );
}

/** The seconds in one count of a delay. Tables that name no unit nearly always mean milliseconds. */
export function delayUnitOf(name: string, notes: string[]): number {
  const unit = unitIn(name);
  if (unit === undefined) notes.push(`${quoted(name)} has no unit, and is taken to be in milliseconds`);
  return unit ?? 1e-3;
}

const MAX_ADDRESS = 0x3f;
const PAGE_ADDRESS = 0x1f;
/** The chips' pages are 0 to 8, and 128. */
export const isPage = (number: number): boolean => number <= 8 || number === 128;
/** Fewer rows that count up could be pages. */
const MIN_INDEXED_ROWS = 5;

export const countsUp = (numbers: readonly number[]): boolean =>
  numbers[0] <= 1 && numbers.every((number, index) => number === numbers[0] + index);

/** What two or three numbers are, where nothing names them. */
export function inferColumns(entries: readonly Entry[], count: number): Column[] {
  const named = (...names: string[]): Column[] => names.map(columnNamed);
  if (count === 1) return named('frame');
  if (count === 2) return named('address', 'value');
  const [first, second, third] = [0, 1, 2].map((place) =>
    entries.map(({ numbers }) => Number(numbers[place]?.value)),
  );
  const isInHex = (place: number): boolean =>
    entries.every(({ numbers }) => numbers[place]?.bits !== undefined);
  const isCounted = entries.length > 2 && countsUp(first);
  const areAddresses = second.every((address) => address <= MAX_ADDRESS);
  const looksLikeDelays =
    (isInHex(0) && isInHex(1) && entries.every(({ numbers }) => numbers[2]?.bits === undefined)) ||
    (entries.length > 2 &&
      third.filter((number) => number === 0).length > (2 * entries.length) / 3 &&
      first.some(Boolean));
  // Where a list selects pages itself, a true column of pages follows it.
  const contradictions = second.filter(
    (address, row) => address === PAGE_ADDRESS && row + 1 < first.length && first[row + 1] !== third[row],
  ).length;
  if (count === 3 && areAddresses && !looksLikeDelays) {
    if (isCounted && entries.length >= MIN_INDEXED_ROWS) return named('index', 'address', 'value');
    if (!isCounted && first.every(isPage) && contradictions < 2) return named('page', 'address', 'value');
  }
  throw refusal(
    entries[0].line,
    `nothing says what these ${count} numbers are`,
    'name them, as in --columns page,address,value or address,value,delay-ms or skip,address,value',
  );
}
