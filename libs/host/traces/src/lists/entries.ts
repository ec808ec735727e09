import type { Literal } from '../numbers';
import { CORRECT_IT, refusal, type TraceOptions, type TraceStep } from '../trace';
import { type Column, countsUp, delayUnitOf, type Entry, type Role } from './roles';

export const END_NOTE =
  /\b(end|eot|eof|eol|sentinel|terminat\w+)\b(?! of (line|pixel|clamp|sh|active|black))/i;

const isAllOnes = (value: bigint): boolean => [-1n, 0xffffn, 0xffffffn, 0xffffffffn].includes(value);

/**
 * Takes the end marker and the padding off a table. No chip has the address 0xFF, but zeros are also a write of 0 to
 * register 0, so one such entry alone must be called one or the other.
 */
export function withoutEnd(
  entries: readonly Entry[],
  finalZero: TraceOptions['finalZero'],
  notes: string[],
): readonly Entry[] {
  const valuesOf = ({ numbers }: Entry): bigint[] => numbers.flatMap((number) => number?.value ?? []);
  const isZero = (entry: Entry): boolean => valuesOf(entry).every((value) => value === 0n);
  const isOnes = (entry: Entry): boolean => {
    const values = valuesOf(entry);
    return (
      isAllOnes(values[0]) || (values.length > 1 && values[0] === 0xffn && [0n, 0xffn].includes(values[1]))
    );
  };
  const marked = entries.findLastIndex((entry) => !isZero(entry) && !isOnes(entry)) + 1;
  const tail = entries.slice(marked);
  if (marked === 0 || tail.length === 0) return entries;
  let end = marked;
  const zeros = tail.findIndex((entry) => !isZero(entry) || entry.isCalledEnd === true);
  if (finalZero === 'write') end += zeros < 0 ? tail.length : zeros;
  // Zeros that stand before a marker are a write.
  else if (zeros > 0) end += zeros;
  else if (zeros < 0 && tail.length === 1 && finalZero === undefined)
    throw refusal(
      tail[0].line,
      'the last entry is all zeros, which could end the table or write 0 to register 0',
      'say which with --final-zero end or --final-zero write',
    );
  if (end < entries.length) notes.push(`Left out: the end marker or padding, from line ${entries[end].line}`);
  return entries.slice(0, end);
}

/** A chip takes a frame's last two bytes. Bits before those are more likely a page or a delay than clocks. */
function wordStep(line: number, word: Literal, { wordBits }: TraceOptions): TraceStep {
  if (word.value < 0n || (word.value > 0xffffn && wordBits === undefined))
    throw refusal(
      line,
      `${word.value < 0n ? word.value : `0x${word.value.toString(16)}`} is not a command of 16 bits`,
      'if the whole word is sent, give its length with --word-bits',
    );
  return { kind: 'word', line, ...word };
}

/** Whole frames, or the bytes of frames if --frame-bytes says how many make one. */
export function wordSteps(entries: readonly Entry[], options: TraceOptions): TraceStep[] {
  const words = entries.map(({ line, numbers }) => ({ line, word: numbers[0] as Literal }));
  const { frameBytes, wordBits } = options;
  const areBytes = words.every(
    ({ word }) => word.value >= 0n && word.value <= 0xffn && (word.bits ?? 8) <= 8,
  );
  if (!areBytes || words.length === 0 || (frameBytes === undefined && wordBits !== undefined))
    return words.map(({ line, word }) => wordStep(line, word, options));
  if (frameBytes === undefined || words.length % frameBytes !== 0)
    throw refusal(
      words[0].line,
      `it holds ${words.length} single bytes, and nothing says which make a frame`,
      'give the bytes in each frame with --frame-bytes',
    );
  return Array.from({ length: words.length / frameBytes }, (_, index) => {
    const bytes = words.slice(index * frameBytes, (index + 1) * frameBytes);
    const sdi = bytes.map(({ word }) => word.value.toString(2).padStart(8, '0')).join('');
    return { kind: 'frame', line: bytes[0].line, sdi };
  });
}

/** In a dump, a register's address stands beside its whole frame. In a listing of a memory, an index does. */
function holdsFrames(entries: readonly Entry[], address: number, value: number): boolean {
  const [labels, words] = [address, value].map((place) =>
    entries.map(({ numbers }) => Number(numbers[place]?.value)),
  );
  return (
    words.some((word) => word > 0xff) &&
    (words.every((word, index) => word >> 8 === labels[index]) ||
      (entries.length > 1 &&
        countsUp(labels) &&
        entries.every(({ numbers }) => (numbers[value]?.bits ?? 0) > 8)))
  );
}

/** The steps of each entry, in the entries' order. */
export function entrySteps(
  entries: readonly Entry[],
  columns: readonly Column[],
  options: TraceOptions,
  notes: string[],
): TraceStep[][] {
  const placeOf = (role: Role): number => columns.findIndex((column) => column.role === role);
  const [page, address, value, delay, mask] = (['page', 'address', 'value', 'delay', 'mask'] as const).map(
    placeOf,
  );
  const isPairs = address >= 0 && value >= 0;
  const frame = !isPairs ? placeOf('frame') : page < 0 && holdsFrames(entries, address, value) ? value : -1;
  if (isPairs && frame >= 0) notes.push('The values are whole frames');
  const unitSeconds = delay < 0 ? 0 : delayUnitOf(columns[delay].name, notes);

  return entries.map(({ line, numbers }): TraceStep[] => {
    const literal = (place: number): Literal => {
      const number = numbers[place];
      if (!number) throw refusal(line, `the ${columns[place].role} is missing`, CORRECT_IT);
      return number;
    };
    const at = (place: number): number => Number(literal(place).value);
    for (const [place, { role, name }] of columns.entries()) {
      const first = placeOf(role);
      if (first < place && /page|address|value/.test(role) && numbers[place] && at(place) !== at(first))
        throw refusal(line, `"${columns[first].name}" and "${name}" differ`, 'choose one with --columns');
      if (role === 'condition' && numbers[place]?.value !== entries[0].numbers[place]?.value)
        throw refusal(line, `"${name}" changes here`, 'keep only the rows that are sent to the chip');
    }
    if (numbers[mask] && at(mask) !== 0xff)
      throw refusal(line, 'it changes only some bits of a register', 'give the whole value that is written');
    if (frame >= 0 && page >= 0)
      throw refusal(
        line,
        'a whole frame has no page',
        'give the address and the value, or skip the page with --columns',
      );
    const write: TraceStep =
      frame >= 0
        ? wordStep(line, literal(frame), options)
        : {
            kind: 'write',
            line,
            page: page < 0 ? undefined : at(page),
            address: at(address),
            value: at(value),
          };
    return numbers[delay]?.value
      ? [write, { kind: 'wait', line, seconds: at(delay) * unitSeconds }]
      : [write];
  });
}
