import { END_NOTE, entrySteps, withoutEnd, wordSteps } from '../lists/entries';
import {
  type Column,
  columnNamed,
  delayUnitOf,
  type Entry,
  givenColumns,
  inferColumns,
  isComplete,
} from '../lists/roles';
import { secondsIn } from '../times';
import { listed, quoted, refusal, type TraceOptions, type TraceStep } from '../trace';
import { numberOf } from './expression';
import type { Outline, Part } from './outline';
import { closingOf, inside, opens, splitAt, textOf, type Token } from './tokens';

export interface Context extends Outline {
  readonly options: TraceOptions;
  readonly comments: readonly Token[];
  readonly notes: string[];
  /** The names of the columns that were used. */
  readonly columns: Set<string>;
}

/** A table holds no time, so a comment that is only a wait counts as one. */
const WAIT_COMMENT = /^(?:\/\*|\/\/|#) ?(?:wait|delay|sleep) ([\d.e-]{1,24} ?[mnuµ]?s) ?(?:\*\/)?$/i;
/** The dashboard writes this where firmware lets lines pass, as it does for a calibration. */
const SKIP_COMMENT = /^\/\* skip (\d+) \*\/$/;

interface Member {
  readonly name?: string;
  readonly value: readonly Token[];
}

function memberOf(tokens: readonly Token[]): Member {
  const [first, second, third] = tokens.map(({ text }) => text);
  if (first === '.' && third === '=') return { name: second, value: tokens.slice(3) };
  return second === ':' && !/^\d/.test(first)
    ? { name: first.replace(/["']/g, ''), value: tokens.slice(2) }
    : { value: tokens };
}

const isGroup = (item: readonly Token[]): boolean =>
  opens(item[0]) &&
  closingOf(item, 0) === item.length - 1 &&
  (item[0].text !== '(' || splitAt(inside(item, 0), ',').length > 1);

/** The members of each entry. A flat array is in entries if each of its lines has two or three bytes. */
function rowsOf(
  { body, line }: Part,
  { constants, options }: Context,
): { line: number; members: Member[] }[] {
  const items = splitAt(body, ',');
  if (items.some((item) => item.length === 0))
    throw refusal(line, 'the table has an empty entry', 'remove the extra comma');
  if (items.some(isGroup))
    return items.map((item) => {
      if (isGroup(item)) return { line: item[0].line, members: splitAt(inside(item, 0), ',').map(memberOf) };
      const remedy = 'write it as {address, value}, or put its macro in the file';
      throw refusal(item[0].line, `${quoted(textOf(item))} is not an entry`, remedy);
    });
  const members = items.map(memberOf);
  const areBytes = members.every(({ value }) => numberOf(value, constants, line).value <= 0xffn);
  const perLine = items.filter(([first]) => first.line === items[0][0].line).length;
  const isLaidOut = items.every(
    ([first], index) => index === 0 || (first.line !== items[index - 1][0].line) === (index % perLine === 0),
  );
  const size =
    givenColumns(options)?.length ??
    (areBytes && isLaidOut && perLine <= 3 && !options.frameBytes ? perLine : 1);
  return Array.from({ length: Math.ceil(items.length / size) }, (_, row) => ({
    line: items[row * size][0].line,
    members: members.slice(row * size, (row + 1) * size),
  }));
}

/** Columns by their names, if the names tell. Two members that say nothing are an address and a value. */
export function namedColumns(names: readonly string[], line: number): Column[] | undefined {
  const columns = names.map(columnNamed);
  const unknown = columns.filter(
    ({ role, name }) => role === 'op' || (role === 'skip' && !/name|note|comment|desc/i.test(name)),
  );
  if (isComplete(columns) && unknown.length === 0) return columns;
  if (
    names.length === 0 ||
    (names.length <= 2 &&
      columns.every(({ role }, at) => role === 'skip' || role === ['address', 'value'][at]))
  )
    return undefined;
  throw refusal(
    line,
    `what ${listed(names)} are is not certain`,
    'name them with --columns, as in address,value,delay-ms or skip,address,value',
  );
}

function commentedWait({ text, line }: Token): TraceStep | undefined {
  const lines = SKIP_COMMENT.exec(text)?.[1];
  if (lines !== undefined) return { kind: 'skip', line, lines: Number(lines) };
  const seconds = secondsIn(WAIT_COMMENT.exec(text)?.[1] ?? '');
  return seconds === undefined ? undefined : { kind: 'wait', line, seconds };
}

/** Puts each comment that is a wait, for a time or for lines, after the steps of its line. */
export function withCommentedWaits(
  steps: readonly TraceStep[],
  { body, line }: Part,
  { comments }: Context,
): TraceStep[] {
  const waits = comments
    .filter((comment) => comment.line >= line && comment.line <= (body.at(-1)?.line ?? 0) + 1)
    .flatMap((comment) => commentedWait(comment) ?? []);
  const result = [...steps];
  for (const wait of waits)
    result.splice(result.findLastIndex((step) => step.line <= wait.line) + 1, 0, wait);
  return result;
}

const USUAL_ORDER = ['page', 'address', 'value', 'delay'];

/** The members of the table's struct. If the file does not declare it, those that the entries name, in the usual order. */
function memberNames(members: readonly Member[], { head }: Part, { structs }: Context): string[] {
  const used = [...new Set(members.flatMap(({ name }) => name ?? []))];
  const declared = head.map(({ text }) => structs.get(text)).findLast(Boolean);
  if (declared && used.every((name) => declared.includes(name))) return declared;
  const rank = (name: string): number =>
    USUAL_ORDER.indexOf(columnNamed(name).role) + 1 || USUAL_ORDER.length + 1;
  return used.sort((a, b) => rank(a) - rank(b));
}

/** An array of whole frames, or of entries such as `{address, value}`. */
export function tableSteps(table: Part, context: Context): TraceStep[] {
  const { options, constants, comments, notes } = context;
  const rows = rowsOf(table, context);
  if (rows.length === 0) return [];
  const names = memberNames(
    rows.flatMap(({ members }) => members),
    table,
    context,
  );
  const named = givenColumns(options) ?? namedColumns(names, table.line);
  const width = named?.length ?? (names.length || rows[0].members.length);
  const endLines = new Set(comments.filter(({ text }) => END_NOTE.test(text)).map(({ line }) => line));

  const pauses = new Map<Entry, TraceStep>();
  const all = rows.map(({ line, members }): Entry => {
    const isBlank = /^(0|NULL)?$/.test(members.map(({ value }) => textOf(value)).join()) && width > 1;
    if (!isBlank && (members.length > width || (members.length < width && names.length === 0 && !named)))
      throw refusal(
        line,
        `the entry has ${members.length} members, and not ${width}`,
        'give every entry the same members',
      );
    // C makes a member that is not given 0.
    const numbers: Entry['numbers'][number][] = Array.from({ length: width }, () => ({ value: 0n }));
    let place = -1;
    for (const { name, value } of isBlank ? [] : members) {
      place = name === undefined ? place + 1 : names.indexOf(name);
      if (place < 0 || place >= width)
        throw refusal(line, `${quoted(name ?? '')} is not a member`, 'correct the entry');
      numbers[place] = named?.[place].role === 'skip' ? undefined : numberOf(value, constants, line);
    }
    const lead = members.at(0)?.value.at(0);
    const label = lead?.macro ?? lead?.text ?? '';
    const entry = {
      line,
      numbers,
      isCalledEnd: isBlank || endLines.has(line) || END_NOTE.test(label.replaceAll('_', ' ')),
    };
    // An address that no chip has, under a name such as REG_DELAY, asks for a pause.
    if (/delay|wait|sleep/i.test(label) && width === 2 && Number(numbers[0]?.value) > 0x7f)
      pauses.set(entry, {
        kind: 'wait',
        line,
        seconds: Number(numbers[1]?.value) * delayUnitOf(label, notes),
      });
    return entry;
  });

  const isBytes = width === 1 && options.frameBytes !== undefined;
  const entries = isBytes
    ? all
    : withoutEnd(
        all.filter((entry) => !pauses.has(entry)),
        options.finalZero,
        notes,
      );
  const early = entries.find(
    ({ isCalledEnd, numbers }) =>
      numbers[0]?.value === 0xffffn ||
      (isCalledEnd && entries.length > 1 && numbers.every((number) => !number?.value)),
  );
  if (early && options.finalZero !== 'write')
    throw refusal(
      early.line,
      'this ends the table, and entries follow',
      'keep only the entries that are sent',
    );
  const columns = named ?? inferColumns(entries, width);
  for (const { name } of columns) context.columns.add(name);
  if (width === 1) return withCommentedWaits(wordSteps(entries, options), table, context);
  const steps = entrySteps(entries, columns, options, notes);
  const stepsOf = new Map(entries.map((entry, index) => [entry, steps[index]]));
  return withCommentedWaits(
    all.flatMap((entry) => pauses.get(entry) ?? stepsOf.get(entry) ?? []),
    table,
    context,
  );
}
