import { type Diagnostic, InputError, unknownName } from '@scantwin/diagnostics';
import type { Hardware } from './hardware';

/** Rulings that a board file's `assume` can change. Each key lists its readings, the default first, with what each means. */
export type Assumptions = Readonly<Record<string, Readonly<Record<string, string>>>>;

/** The reading that holds on this board. */
export const readingOf = <Table extends Assumptions, Key extends keyof Table & string>(
  table: Table,
  key: Key,
  { assume }: Pick<Hardware, 'assume'>,
): keyof Table[Key] & string => assume?.[key] ?? Object.keys(table[key])[0];

/** A diagnostic's `assumed`: the reading that holds, and how to choose another. */
export function assumedText<Table extends Assumptions>(
  table: Table,
  key: keyof Table & string,
  hardware: Pick<Hardware, 'assume'>,
): string {
  const reading = readingOf(table, key, hardware);
  const others = Object.keys(table[key]).filter((other) => other !== reading);
  return `${table[key][reading]}; a board file can set assume.${key} to ${others.join(' or ')}`;
}

export function checkAssumptions(
  chip: string,
  table: Assumptions = {},
  assume: Hardware['assume'] = {},
): void {
  for (const [key, reading] of Object.entries(assume)) {
    if (!Object.hasOwn(table, key)) throw unknownName(`${chip} assumption`, key, Object.keys(table));
    if (!Object.hasOwn(table[key], reading))
      throw new InputError(`assume.${key} is ${Object.keys(table[key]).join(' or ')}, not "${reading}"`);
  }
}

/** Two readings may give one mistake different figures. */
const mistakeOf = ({ code, message }: Diagnostic): string => `${code} ${message.replace(/[\d.]+/g, '')}`;

/** Marks each of `found` that another reading would remove. `foundOn` repeats the check on another board, if it can. */
export function markAssumed(
  table: Assumptions = {},
  hardware: Hardware,
  found: readonly Diagnostic[],
  foundOn: (hardware: Hardware) => readonly Diagnostic[] | undefined,
): Diagnostic[] {
  let marked = [...found];
  if (found.every(({ severity }) => severity === 'info')) return marked;
  for (const [key, readings] of Object.entries(table)) {
    for (const other of Object.keys(readings).filter((name) => name !== readingOf(table, key, hardware))) {
      const left = foundOn({ ...hardware, assume: { ...hardware.assume, [key]: other } })?.map(mistakeOf);
      if (!left) continue;
      const assumed = assumedText(table, key, hardware);
      marked = marked.map((entry) => (left.includes(mistakeOf(entry)) ? entry : { ...entry, assumed }));
    }
  }
  return marked;
}
