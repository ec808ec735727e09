import { parseSeconds } from '@scantwin/console';
import { InputError, messageOf } from '@scantwin/diagnostics';
import type { Frame } from '@scantwin/registers';

export interface TraceOptions {
  /** What a number with no prefix or suffix is. */
  readonly radix?: 'hex' | 'dec';
  /** The size of a capture's words, or of a list's whole frames. */
  readonly wordBits?: number;
}

/** `line` is the line of the file, from 1. */
export type TraceStep = { readonly line: number } & (
  | { readonly kind: 'write'; readonly page?: number; readonly address: number; readonly value: number }
  /** A whole frame as one number. `bits` is set if the file says how long it is. */
  | { readonly kind: 'word'; readonly value: bigint; readonly bits?: number }
  /** A captured frame, perhaps with what the chip answered. */
  | { readonly kind: 'frame'; readonly sdi: Frame; readonly miso?: Frame }
  | { readonly kind: 'wait'; readonly seconds: number }
);

export interface Trace {
  /** What messages call the file. */
  readonly name: string;
  readonly format: 'list' | 'C array' | 'Saleae' | 'sigrok';
  readonly steps: readonly TraceStep[];
}

/** One line of a file, cut into cells. */
export interface Row {
  readonly line: number;
  readonly cells: readonly string[];
}

export const errorAt = (line: number, message: string): InputError =>
  new InputError(`line ${line}: ${message}`);

export const quoted = (text: string): string => `"${text.slice(0, 40)}"`;

/** A wait, if the text is one, as in `wait 50ms`. */
export function waitIn(text: string, line: number): TraceStep | undefined {
  const [, time] = /^(?:wait|delay|sleep) ?([\d.].*)$/i.exec(text) ?? [];
  try {
    return time ? { kind: 'wait', line, seconds: parseSeconds(time.replaceAll(' ', '')) } : undefined;
  } catch (error) {
    throw errorAt(line, messageOf(error));
  }
}
