import { CORRECT_IT, type Form, quoted, type Reading, refusal, type TraceOptions } from '../trace';
import { blanked, type Cell, memoryReading, numberIn, type Piece, piecesOf } from './memory';

const BASES: Readonly<Record<string, number>> = { BIN: 2, OCT: 8, DEC: 10, UNS: 10, HEX: 16 };
const MAX_DEPTH = 1 << 20;
const SETTING = /^(WIDTH|DEPTH|ADDRESS_RADIX|DATA_RADIX)\s*=\s*(\w+)$/i;
const CONTENT = /^(?:\[\s*(\w+)\s*\.\.\s*(\w+)\s*\]|(\w+))\s*:\s*(\w[\w\s]*)$/;

function read(text: string, options: TraceOptions): Reading {
  const code = blanked(blanked(text, /--.*|%[^%]*%/g), /\b(CONTENT|BEGIN)\b/gi);
  const settings: Record<string, string> = { ADDRESS_RADIX: 'HEX', DATA_RADIX: 'HEX' };
  const notes: string[] = [];
  // A later statement takes an earlier one's place, so a file may fill the memory first.
  const cells = new Map<number, Cell & { isFill: boolean }>();
  let [hasEnded, filled] = [false, 0];
  for (const { text: whole, line } of piecesOf(code, /[^;\s][^;]*/g)) {
    const statement = whole.trim().toUpperCase();
    const number = (digits: string, radix: string): ReturnType<typeof numberIn> => {
      const piece: Piece = { text: digits, line };
      if (!(settings[radix] in BASES))
        throw refusal(line, `${radix} is ${settings[radix]}`, 'use HEX, BIN, OCT or UNS');
      return numberIn(piece, BASES[settings[radix]]);
    };
    const setting = SETTING.exec(statement);
    const [, from, to, at, data] = CONTENT.exec(statement) ?? [];
    if (setting && !hasEnded) settings[setting[1]] = setting[2];
    else if (statement === 'END') hasEnded = true;
    else if (!data || hasEnded) throw refusal(line, `${quoted(whole)} is not "address : data;"`, CORRECT_IT);
    else {
      const words = data.split(/\s+/).map((digits) => number(digits, 'DATA_RADIX').value);
      const first = Number(number(at ?? from, 'ADDRESS_RADIX').value);
      const count = at ? words.length : Number(number(to, 'ADDRESS_RADIX').value) - first + 1;
      filled += Math.abs(count);
      if (count < 1 || filled > MAX_DEPTH || first + count > Number(settings.DEPTH ?? MAX_DEPTH))
        throw refusal(line, 'its addresses are not within the memory', 'correct them, or DEPTH');
      const bits = Number(settings.WIDTH) || undefined;
      for (let index = 0; index < count; index++) {
        const [address, value] = [first + index, words[index % words.length]];
        cells.set(address, { line, address, value, bits, isFill: !at && value === 0n });
      }
    }
  }
  if (!hasEnded) throw refusal(text.trimEnd().split('\n').length, 'it has no END', 'give the whole file');
  const ordered = [...cells.values()].sort((a, b) => a.address - b.address);
  const end = ordered.findLastIndex(({ isFill }) => !isFill) + 1;
  if (end < ordered.length)
    notes.push(`Left out: the zeros that fill the memory, on line ${ordered[end].line}`);
  return memoryReading(ordered.slice(0, end), options, notes);
}

/** Quartus's memory initialization file. */
export function mif(text: string, options: TraceOptions): Form | undefined {
  return /^[ \t]*(WIDTH|DEPTH) *=/im.test(text) && /^[ \t]*CONTENT\b/im.test(text)
    ? { format: 'MIF memory file', read: () => read(text, options) }
    : undefined;
}
