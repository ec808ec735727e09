import { type Literal, markedNumber } from '../numbers';
import { type Form, fromOneSource, quoted, type Reading, refusal, type TraceOptions } from '../trace';
import { blanked, type Cell, memoryReading, piecesOf } from './memory';
import { withoutBlockComments } from './rows';

const INDEX = String.raw`(?<index>\d+|\d*'[hdb][\da-f_]+)`;
const WORD = String.raw`(?<word>\d+'[hdb][\da-f_]+|x"[\da-f_]+"|\{[^{}]*\})`;
const ROWS = [
  String.raw`${INDEX} ?: ?(?:begin )?(?<name>\w+) ?<?= ?${WORD} ?;(?: end)?`,
  String.raw`(?:assign |initial )?(?<name>\w+) ?[[(]${INDEX}[\])] ?<?= ?${WORD} ?;`,
  String.raw`when ${INDEX} ?=> ?(?<name>\w+) ?<= ?${WORD} ?;`,
  String.raw`${INDEX} ?=> ?${WORD} ?(?:,|\);)?`,
].map((source) => new RegExp(`^${source}$`, 'i'));
/** The syntax around a table, which can neither add a word nor choose between words. */
const FRAMING =
  /^(`timescale|`default_nettype|module|input|output|reg|wire|logic|always|initial|begin|end|(unique )?case|default\b|library|use|package|entity|architecture|process|type|signal|constant|(when )?others|\);?$)/i;
const IS_HDL =
  /^[ \t]*(module|always|initial|endcase|case ?\(.*\)\s*$|constant \w+ ?:|architecture|\w+ ?\[\d+\] ?<?= ?\d+'[hb]|[\w']+ ?: ?\w+ ?<?= ?\d+'[hb])/im;
const REMEDY = `keep a table with one word a line, such as 4'd0: word = 16'h0302;`;

/** A literal, or sized literals joined in braces. */
function wordIn(text: string, line: number): Literal {
  let [value, bits] = [0n, 0];
  for (const part of text.replace(/[{} ]/g, '').split(',')) {
    const literal = markedNumber(part);
    if (!literal?.bits || literal.bits > 64 || literal.value >> BigInt(literal.bits) || /^0[xb]/i.test(part))
      throw refusal(line, `${quoted(part)} is not a number of a size that holds it`, REMEDY);
    [value, bits] = [(value << BigInt(literal.bits)) | literal.value, bits + literal.bits];
  }
  return { value, bits };
}

function read(text: string, options: TraceOptions): Reading {
  const cells: (Cell & { source: string })[] = [];
  const notes: string[] = [];
  for (const { text: content, line } of piecesOf(
    blanked(withoutBlockComments(text), /(\/\/|--).*/g),
    /\S.*/g,
  )) {
    const code = content.trim().replace(/\s+/g, ' ');
    const row = ROWS.map((pattern) => pattern.exec(code)?.groups).find(Boolean);
    if (row) {
      const address = Number(markedNumber(row.index)?.value ?? row.index);
      cells.push({ line, address, source: row.name ?? '', ...wordIn(row.word, line) });
    } else if (!FRAMING.test(code) || (/'[hb]|x"/i.test(code) && !/^(default|(when )?others)\b/i.test(code)))
      throw refusal(line, `${quoted(code)} is not a word of the table`, REMEDY);
  }
  return memoryReading(fromOneSource(cells, 'table', options, notes), options, notes);
}

/** A table of words in Verilog or VHDL, each with its index. */
export function hdlRom(text: string, options: TraceOptions): Form | undefined {
  return /\d'[hbd][\da-f]|\bx"[\da-f]/i.test(text) && IS_HDL.test(text)
    ? { format: 'HDL table', read: () => read(text, options) }
    : undefined;
}
