import { columnReader, type Literal } from '../numbers';
import { quoted, refusal, type TraceOptions } from '../trace';

const ESCAPES: Readonly<Record<string, number>> = {
  ...{ '\\0': 0, '\\a': 7, '\\b': 8, '\\t': 9, '\\n': 10, '\\v': 11, '\\f': 12, '\\r': 13 },
  ...{ "' '": 32, COMMA: 44, '\\\\': 92 },
};

/** Saleae's ASCII: a character, an escape, or a decimal code in quotes. */
function character(text: string, line: number): Literal {
  const [, decimal, hex] = /^(?:'(\d+)'|\\x([\da-f]{2}))$/i.exec(text) ?? [];
  const code = decimal ?? (hex && `0x${hex}`) ?? (text.length === 1 ? text.charCodeAt(0) : ESCAPES[text]);
  if (typeof code !== 'string' && !(code < 128))
    throw refusal(line, `${quoted(text)} is not one ASCII character`, 'export the capture in hexadecimal');
  return { value: BigInt(code) };
}

/** With ASCII and hexadecimal both chosen, a cell is like `A (0x41)`. Binary comes in groups. */
function wordsIn(cell: string): string[] {
  const shown = /\((0x[\da-f]+)\)$/i.exec(cell)?.[1];
  if (shown) return [shown];
  return /^0b( +[01]+)+$/.test(cell) ? [cell.replaceAll(' ', '')] : cell.split(/ +/).filter(Boolean);
}

/** A reader for a capture's cells. `usual` is the base in which the analyser writes numbers with no prefix. */
export function wordReader(
  cells: readonly string[],
  heading: string,
  usual: TraceOptions['radix'],
  options: TraceOptions,
): (cell: string, line: number) => Literal[] {
  if (cells.some((cell) => /^('\d+'|\\\w+)$/.test(cell)))
    return (cell, line) => (cell === '' ? [] : [character(cell, line)]);
  const words = cells.flatMap(wordsIn);
  const looksUsual = words.every((word) => (usual === 'hex' ? word.length > 1 : /^(0|[1-9]\d*)$/.test(word)));
  const read = columnReader(words, heading, { radix: options.radix ?? (looksUsual ? usual : undefined) });
  return (cell, line) => wordsIn(cell).map((word) => read(word, line));
}
