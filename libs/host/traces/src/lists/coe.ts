import { type Form, quoted, type Reading, refusal, type TraceOptions } from '../trace';
import { blanked, type Cell, memoryReading, numberIn, piecesOf } from './memory';

const SHAPE = 'a .coe has memory_initialization_radix=16; and then memory_initialization_vector=';

function read(text: string, options: TraceOptions): Reading {
  // A semicolon ends a statement, and starts a comment.
  const code = blanked(text, /^[ \t]*(#|\/\/).*|(?<=;)(?![ \t]*memory_init).*/gim);
  const cells: Cell[] = [];
  let base: number | undefined;
  let awaited: 'keyword' | 'radix' | 'vector' = 'keyword';
  for (const piece of piecesOf(code, /[^\s,;="]+/g)) {
    const keyword = /^memory_initialization_(radix|vector)$/i.exec(piece.text)?.[1].toLowerCase();
    if (keyword === 'radix' && cells.length === 0) awaited = 'radix';
    else if (keyword === 'vector' && cells.length === 0) awaited = 'vector';
    else if (awaited === 'radix' && /^(2|10|16)$/.test(piece.text))
      [base, awaited] = [Number(piece.text), 'keyword'];
    else if (awaited === 'vector' && base)
      cells.push({ line: piece.line, address: cells.length, ...numberIn(piece, base) });
    else throw refusal(piece.line, `${quoted(piece.text)} is out of place`, SHAPE);
  }
  return memoryReading(cells, options);
}

/** Xilinx's file of a memory's contents. */
export function coe(text: string, options: TraceOptions): Form | undefined {
  return /^[ \t"]*memory_initialization_(radix|vector)/im.test(text)
    ? { format: 'COE memory file', read: () => read(text, options) }
    : undefined;
}
