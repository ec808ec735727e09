import type { Literal } from '../numbers';
import { CORRECT_IT, quoted, type Reading, refusal, type TraceOptions } from '../trace';
import { withoutEnd, wordSteps } from './entries';

/** One word of a memory that a state machine sends from its lowest address up. */
export interface Cell extends Literal {
  readonly line: number;
  readonly address: number;
}

export interface Piece {
  readonly text: string;
  readonly line: number;
}

/** Blanks out what the pattern matches, and keeps the lines where they are. */
export const blanked = (text: string, pattern: RegExp): string =>
  text.replace(pattern, (found) => found.replace(/[^\n]/g, ' '));

/** Each match of the pattern, with the line on which it starts. */
export function piecesOf(text: string, pattern: RegExp): Piece[] {
  let [line, counted] = [1, 0];
  return [...text.matchAll(pattern)].map(({ 0: found, index }) => {
    for (; counted < index; counted++) if (text[counted] === '\n') line++;
    return { text: found, line };
  });
}

const BASES: Readonly<Record<number, { digits: RegExp; prefix: string; bitsPerDigit?: number }>> = {
  2: { digits: /^[01]+$/, prefix: '0b', bitsPerDigit: 1 },
  8: { digits: /^[0-7]+$/, prefix: '0o' },
  10: { digits: /^\d+$/, prefix: '' },
  16: { digits: /^[\da-f]+$/i, prefix: '0x', bitsPerDigit: 4 },
};

export function numberIn({ text, line }: Piece, base: number): Literal {
  const { digits, prefix, bitsPerDigit } = BASES[base];
  const plain = text.replaceAll('_', '').replace(/^0x/i, (mark) => (base === 16 ? '' : mark));
  if (!digits.test(plain)) throw refusal(line, `${quoted(text)} is not a number in base ${base}`, CORRECT_IT);
  return { value: BigInt(prefix + plain), bits: bitsPerDigit && bitsPerDigit * plain.length };
}

export function memoryReading(cells: readonly Cell[], options: TraceOptions, notes: string[] = []): Reading {
  const ordered = cells.toSorted((a, b) => a.address - b.address);
  for (const [index, { line, address }] of ordered.entries()) {
    const before = index > 0 ? ordered[index - 1].address : address - 1;
    if (address !== before + 1)
      throw refusal(
        line,
        address === before ? `word ${address} is given twice` : `word ${before + 1} is not given`,
        'keep one run of words, in the order in which they are sent',
      );
  }
  const all = ordered.map(({ line, value, bits }) => ({ line, numbers: [{ value, bits }] }));
  const areBytes = ordered.every(({ value }) => value <= 0xffn) && options.frameBytes !== undefined;
  const entries = areBytes ? all : withoutEnd(all, options.finalZero, notes);
  const marker = entries.find(({ numbers }) => numbers[0]?.value === 0xffffn);
  if (marker)
    throw refusal(
      marker.line,
      '0xFFFF marks an end or a pause, and more words follow',
      'keep only the words that are sent',
    );
  return { steps: wordSteps(entries, options), columns: ['frame'], notes, waits: 'unknown' };
}
