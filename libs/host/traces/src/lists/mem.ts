import type { Form, TraceOptions } from '../trace';
import { blanked, type Cell, memoryReading, numberIn, type Piece, piecesOf } from './memory';
import { countsUp } from './roles';
import { withoutBlockComments } from './rows';

const digitsOf = ({ text }: Piece): string => text.replaceAll('_', '');

/** What `$readmemh` and `$readmemb` read: bare words, any number to a line, and perhaps `@address`. */
export function mem(text: string, options: TraceOptions): Form | undefined {
  const plain = blanked(withoutBlockComments(text), /(\/\/|#).*/g);
  // Words that were copied out of an array, more to a line than a list has columns.
  const code = /(0x[\da-f]{4}\b[, ]+){3}0x/i.test(plain) ? blanked(plain, /\b0x|,/gi) : plain;
  if (
    options.columns !== undefined ||
    options.radix === 'dec' ||
    /[^\s\da-f_@]/i.test(code.replace(/^@.*/gm, ''))
  )
    return undefined;
  const pieces = piecesOf(code, /\S+/g);
  const words = pieces.filter((piece) => !piece.text.startsWith('@'));
  const isBinary = options.radix === undefined && words.every((word) => /^[01]{8,}$/.test(digitsOf(word)));
  if (words.length === pieces.length) {
    // With no address to show what it is, it could be a list of addresses and values, or of decimal numbers.
    const areWords = words.every((word) =>
      (isBinary ? /^.{12,}$/ : /^(.{4}|0000.{4})$/).test(digitsOf(word)),
    );
    const isHex = options.radix === 'hex' || words.some((word) => /^0|[a-f]/i.test(word.text));
    const firsts = words.filter(({ line }, index) => line !== words[index - 1]?.line);
    const labels = firsts.map((word) => parseInt(word.text, 16));
    const isLabelled =
      firsts.length < words.length &&
      (countsUp(labels) || labels.every((label) => label <= 0xff)) &&
      (firsts.length > 1 || words.length === 2);
    if (words.length === 0 || !areWords || !isHex || isLabelled) return undefined;
  }
  const read: Form['read'] = () => {
    const cells: Cell[] = [];
    let address = 0;
    for (const { text: word, line } of pieces) {
      if (word.startsWith('@')) address = Number(numberIn({ text: word.slice(1), line }, 16).value);
      else cells.push({ line, address: address++, ...numberIn({ text: word, line }, isBinary ? 2 : 16) });
    }
    // Bare words are also a list, which can hold a wait.
    return { ...memoryReading(cells, options), ...(words.length === pieces.length && { waits: 'written' }) };
  };
  return { format: 'memory file', read };
}
