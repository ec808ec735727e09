import { InputError } from '@scantwin/diagnostics';
import type { Frame } from '@scantwin/registers';

/** What a file may not say of itself. Each is the flag of the same name. */
export interface TraceOptions {
  /** What a number with no prefix or suffix is. */
  readonly radix?: 'hex' | 'dec';
  /** The size of a capture's words, or of a list's whole frames. */
  readonly wordBits?: number;
  /** The bytes in each frame, where nothing marks the frames. */
  readonly frameBytes?: number;
  /** What each column is, as in `address,value,delay-ms`. */
  readonly columns?: string;
  /** Which analyser, table or function to read. Several tables or functions are parted by commas. */
  readonly only?: string;
  /** C macros, each `NAME` or `NAME=VALUE`, or `NAME=` for one that is not defined. */
  readonly define?: readonly string[];
  /** What a table's last entry is, if it is all zeros. */
  readonly finalZero?: 'end' | 'write';
  /** The channels of raw pins. */
  readonly sclk?: string;
  readonly mosi?: string;
  readonly miso?: string;
  readonly cs?: string;
}

/** `line` is the line of the file, from 1. */
export type TraceStep = { readonly line: number } & (
  | { readonly kind: 'write'; readonly page?: number; readonly address: number; readonly value: number }
  /** A whole frame as one number. `bits` is set if the file says how long it is. */
  | { readonly kind: 'word'; readonly value: bigint; readonly bits?: number }
  /** A captured frame, perhaps with what the chip answered. */
  | { readonly kind: 'frame'; readonly sdi: Frame; readonly miso?: Frame }
  | { readonly kind: 'wait'; readonly seconds: number }
  | { readonly kind: 'skip'; readonly lines: number }
  | { readonly kind: 'pin'; readonly name: string; readonly level: 0 | 1 | 'z' }
);

/** A step that goes over the serial port. */
export type SerialStep = Extract<TraceStep, { kind: 'write' | 'word' | 'frame' }>;

export const isSerial = (step: TraceStep): step is SerialStep =>
  step.kind === 'write' || step.kind === 'word' || step.kind === 'frame';

/** What a form's reader makes of a file. */
export interface Reading {
  readonly steps: readonly TraceStep[];
  /** The columns, members or channels that were used. */
  readonly columns: readonly string[];
  /** What was inferred, and what was left out as harmless. */
  readonly notes: readonly string[];
  /** The host's waits are in the file's times, are written in it, or cannot be in it at all. */
  readonly waits: 'measured' | 'written' | 'unknown';
}

export interface Trace extends Reading {
  /** What messages call the file. */
  readonly name: string;
  readonly format: string;
}

/** A form that has recognised a file as its own. */
export interface Form {
  readonly format: string;
  readonly read: () => Reading;
}

/** One line of a file, cut into cells. */
export interface Row {
  readonly line: number;
  readonly cells: readonly string[];
}

/** Every refusal says where, what is wrong, and what to do. */
export const refusal = (line: number, problem: string, remedy: string): InputError =>
  new InputError(`line ${line}: ${problem}: ${remedy}`);

export const CORRECT_IT = 'correct the line, or remove it';

export const quoted = (text: string): string => `"${text.trim().slice(0, 40)}"`;

const MAX_LISTED = 16;
export const listed = (names: readonly string[]): string =>
  names.slice(0, MAX_LISTED).join(', ') + (names.length > MAX_LISTED ? ' and more' : '');

/** Puts the file's name before a message about it, and its form after. */
export function inFile({ name, format }: { name: string; format?: string }, error: unknown): unknown {
  if (!(error instanceof InputError)) return error;
  const form = format === undefined ? '' : ` (read as: ${format})`;
  return new InputError(`${name}${error.message.startsWith('line ') ? ',' : ':'} ${error.message}${form}`);
}

/** Keeps what one source gave, where a file may hold several, such as two analysers. */
export function fromOneSource<Item extends { readonly line: number; readonly source: string }>(
  items: readonly Item[],
  kind: string,
  { only }: TraceOptions,
  notes: string[],
): Item[] {
  const sources = [...new Set(items.map(({ source }) => source))];
  if (sources.length < 2 && (only === undefined || !sources[0])) return [...items];
  const chosen = sources.find((source) => source.toLowerCase() === only?.toLowerCase());
  if (chosen === undefined)
    throw refusal(
      (items.find(({ source }) => source !== sources[0]) ?? items[0]).line,
      only === undefined
        ? `there are ${sources.length} ${kind}s (${listed(sources)})`
        : `no ${kind} is called ${quoted(only)}, only ${listed(sources)}`,
      "name the chip's with --only",
    );
  if (sources.length > 1) notes.push(`Left out: ${listed(sources.filter((source) => source !== chosen))}`);
  return items.filter(({ source }) => source === chosen);
}
