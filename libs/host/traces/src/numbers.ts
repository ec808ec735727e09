import { CORRECT_IT, quoted, refusal, type TraceOptions } from './trace';

export interface Literal {
  readonly value: bigint;
  /** How many bits it was written with, unless it is decimal. */
  readonly bits?: number;
}

const MARKED: readonly (readonly [pattern: RegExp, prefix: string, bitsPerDigit?: number])[] = [
  [/^(?:0x|\$|&h)(?<digits>[\da-f]+)u?l*$/, '0x', 4],
  [/^(?<digits>[\da-f]+)h$/, '0x', 4],
  [/^x"?(?<digits>[\da-f]+)"?$/, '0x', 4],
  [/^0b(?<digits>[01]+)u?$/, '0b', 1],
  [/^(?<size>\d*)'h(?<digits>[\da-f]+)$/, '0x', 4],
  [/^(?<size>\d*)'b(?<digits>[01]+)$/, '0b', 1],
  [/^(?<size>\d*)'d(?<digits>\d+)$/, ''],
];

/** The longest frame fits, in binary and with its bits in groups. A longer cell is no number. */
const MAX_CHARACTERS = 8192;
/** Word processors curl the apostrophe of 8'h1F, and spreadsheets put one before a number that is to stay text. */
const tidy = (text: string): string =>
  (text.length > MAX_CHARACTERS ? '' : text)
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[‘’]/g, "'")
    .replace(/^'(?=\d)/, '')
    .replaceAll('_', '');

/** A number that says which base it is in. */
export function markedNumber(text: string): Literal | undefined {
  for (const [pattern, prefix, bitsPerDigit] of MARKED) {
    const { digits, size } = pattern.exec(tidy(text))?.groups ?? {};
    if (digits)
      return {
        value: BigInt(prefix + digits),
        bits: size ? Number(size) : bitsPerDigit && bitsPerDigit * digits.length,
      };
  }
  return undefined;
}

export const isBare = (text: string): boolean => /^[\da-f]+$/.test(tidy(text)) && !markedNumber(text);

export const isNumber = (text: string): boolean => isBare(text) || markedNumber(text) !== undefined;

/**
 * A reader for one column's numbers. Bare ones are in the base that the user or the heading gives, or hexadecimal if one
 * in the column has a letter. Failing those, only 0 to 9 mean the same either way.
 */
export function columnReader(
  cells: readonly string[],
  heading: string,
  options: TraceOptions,
): (text: string, line: number) => Literal {
  const headed = /hex/i.test(heading) ? 'hex' : /dec/i.test(heading) ? 'dec' : undefined;
  const radix =
    options.radix ??
    headed ??
    (cells.some((cell) => isBare(cell) && /[a-f]/i.test(cell)) ? 'hex' : undefined);
  // Nobody writes a register's address or value with eight digits, unless they are bits.
  const isBinary = radix === undefined && cells.every((cell) => cell === '' || /^[01]{8,}$/.test(tidy(cell)));
  const hasBareWords = cells.some((cell) => cell.length === 4 && isBare(cell));
  return (text, line) => {
    const digits = tidy(text);
    // Among bare hexadecimal words, 0B10 is one more of them, and not a binary 2.
    if (hasBareWords && radix !== 'dec' && /^0b[01]{2}$/.test(digits))
      return { value: BigInt(`0x${digits}`), bits: 16 };
    if (isBinary && /^[01]{8,}$/.test(digits)) return { value: BigInt(`0b${digits}`), bits: digits.length };
    const marked = markedNumber(text);
    if (marked) return marked;
    if (!isBare(text) || (radix === 'dec' && /[a-f]/.test(digits)))
      throw refusal(line, `${quoted(text)} is not a ${radix === 'dec' ? 'decimal ' : ''}number`, CORRECT_IT);
    if (radix === 'hex') return { value: BigInt(`0x${digits}`), bits: 4 * digits.length };
    if (radix === 'dec' || BigInt(digits) < 10) return { value: BigInt(digits) };
    throw refusal(
      line,
      `${quoted(text)} could be hexadecimal or decimal`,
      'say which with --radix hex or --radix dec',
    );
  };
}
