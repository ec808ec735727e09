import { stampIn, unitIn } from '../times';
import { type Form, fromOneSource, listed, quoted, type Reading, refusal, type TraceOptions } from '../trace';
import { columnOf, findHeading, type Heading, isComment, rowsUnder } from './csv';
import { framed, joined, stepsOf, type Transfer, wordBitsOf } from './transfers';
import { wordReader } from './words';

const MOSI = /^(.*: *)?(mosi|sdi)( (data|transfers?|bytes?))?( ?[[(]\w+[)\]])?$/i;
const MISO = /^(.*: *)?(miso|sdo)( (data|transfers?|bytes?))?( ?[[(]\w+[)\]])?$/i;
const TIME = /^(start[_ ]?)?time|^start$|^t( ?[[(_].*)?$/i;
const PACKET = /^(packet|frame|transaction|transfer)([ _]?(id|no|number))?$/i;
/** Logic 1's search results hold both lines in one cell. */
const RESULT = /^decoded protocol result$/i;
const REMEDY = 'capture the enable line too';

interface Entry {
  readonly line: number;
  readonly source: string;
  readonly type: string;
  readonly packet: string;
  readonly stamp: string;
  readonly mosi: string;
  readonly miso: string;
}

/** DSView has a column for each row of each decoder. Its transfers say more than its words. */
function dataColumns({ line, cells }: Heading, options: TraceOptions, notes: string[]): [number, number] {
  const all = cells.flatMap((cell, index) =>
    MOSI.test(cell) ? [{ line, index, source: MOSI.exec(cell)?.[1]?.replace(/: *$/, '') ?? '' }] : [],
  );
  const own = fromOneSource(all, 'decoder', options, notes);
  const chosen = own.find(({ index }) => /transfer/i.test(cells[index])) ?? own.at(0);
  if (!chosen) return [-1, -1];
  if (own.filter(({ index }) => cells[index] === cells[chosen.index]).length > 1)
    throw refusal(line, `two columns are called ${quoted(cells[chosen.index])}`, "keep only the chip's");
  const twin = cells[chosen.index].toLowerCase().replace('mosi', 'miso').replace('sdi', 'sdo');
  return [chosen.index, cells.findIndex((cell) => MISO.test(cell) && cell.toLowerCase() === twin)];
}

/** Each run of words that the file marks as a frame, and each run between those. */
function runsOf(
  entries: readonly (Entry & { word: Transfer })[],
): { isMarked: boolean; words: Transfer[] }[] {
  // Logic 2 writes 0 for every packet.
  const hasPackets = entries.some(({ packet }) => packet !== entries[0].packet);
  const runs: { key: string; isMarked: boolean; words: Transfer[] }[] = [];
  let enabledAt = '';
  for (const { line, type, packet, word } of entries) {
    if (type === 'enable' || type === 'disable') enabledAt = type === 'enable' ? `line ${line}` : '';
    else if (type !== 'result')
      throw refusal(
        line,
        type ? `the analyser reports ${quoted(type)} here, and not a word` : 'the type is missing',
        "correct the analyser's settings, and export again",
      );
    else if (word.mosi.length === 0) throw refusal(line, 'MOSI is missing', 'give the analyser its channel');
    const key = enabledAt || (hasPackets ? packet : '');
    if (key !== runs.at(-1)?.key) runs.push({ key, isMarked: key !== '', words: [] });
    if (type !== 'disable') runs[runs.length - 1].words.push(word);
  }
  return runs;
}

function read(text: string, heading: Heading, format: string, options: TraceOptions): Reading {
  const notes: string[] = [];
  const [mosi, miso] = dataColumns(heading, options, notes);
  const [type, packet, time, result] = [/^type$/i, PACKET, TIME, RESULT].map((name) =>
    columnOf(heading, name),
  );
  const source = columnOf(heading, type < 0 ? /^(analy[sz]er( name)?|device|chip|cs|ss)$/i : /^name$/i);
  const all = [...rowsUnder(text, heading)].map(({ line, cells }): Entry => {
    const both = /^MOSI: (.+?)(?:; +MISO: (.+))?$/.exec(cells[result] ?? '');
    return {
      line,
      source: cells[source] ?? '',
      type: type < 0 ? 'result' : (cells[type] ?? '').toLowerCase(),
      packet: cells[packet] ?? '',
      stamp: cells[time] ?? '',
      mosi: both?.[1] ?? cells[mosi] ?? '',
      miso: both?.[2] ?? cells[miso] ?? '',
    };
  });

  // An analyser of another bus never has a word, and DSView leaves a cell empty in the rows of its other columns.
  const speaking = new Set(all.filter((entry) => entry.mosi).map((entry) => entry.source));
  const silent = new Set(all.map((entry) => entry.source).filter((name) => name && !speaking.has(name)));
  if (silent.size > 0) notes.push(`Left out, with nothing on MOSI: ${listed([...silent])}`);
  const spi = all.filter((entry) => !silent.has(entry.source) && (entry.mosi || format !== 'DSView'));
  const entries = fromOneSource(spi, 'analyser', options, notes);

  const usual = ({ Saleae: 'dec', DSView: 'hex' } as const)[format];
  const cells = entries.flatMap((entry) => [entry.mosi, entry.miso]).filter(Boolean);
  const wordsIn = wordReader(cells, heading.cells[mosi] ?? '', usual, options);
  const unitSeconds = unitIn(heading.cells[time] ?? '') ?? 1;
  const decoded = entries.map((entry) => {
    const { line, stamp } = entry;
    const at = time < 0 ? undefined : stampIn(stamp, unitSeconds, line);
    return {
      ...entry,
      word: { line, time: at, mosi: wordsIn(entry.mosi, line), miso: wordsIn(entry.miso, line) },
    };
  });
  const words = decoded.map(({ word }) => word);
  const wordBits = wordBitsOf(words, options);
  const isFrameARow =
    /transfer/i.test(heading.cells[mosi] ?? '') || words.some((word) => word.mosi.length > 1);

  const runs = runsOf(decoded);
  const lengths = new Set(
    runs.filter(({ isMarked }) => isMarked).map((run) => joined(run.words).mosi.length),
  );
  const transfers = runs.flatMap(({ isMarked, words: run }) => {
    if (run.length === 0) return [];
    // Logic 1 numbers a packet only once the next has begun, and a capture may begin after the first enable.
    if (isMarked || (!isFrameARow && lengths.has(run.length))) return [joined(run)];
    return isFrameARow ? run : framed(run, wordBits, options, REMEDY, notes);
  });
  const used = new Set([source, type, packet, time, result, mosi, miso]);
  const unused = heading.cells.filter((cell, index) => cell && !used.has(index));
  if (unused.length > 0) notes.push(`Columns left out: ${listed(unused)}`);
  return {
    steps: stepsOf(transfers, wordBits, time >= 0),
    columns: heading.cells.filter((_, index) => used.has(index)),
    notes: [...new Set(notes)],
    waits: time < 0 ? 'unknown' : 'measured',
  };
}

/** An analyser's table of decoded words: Saleae's, DSView's, or any with a column for MOSI and one for times or frames. */
export function captureTable(text: string, options: TraceOptions): Form | undefined {
  const heading = findHeading(text, (cells, content) => {
    const has = (pattern: RegExp): boolean => cells.some((cell) => pattern.test(cell));
    if (isComment(content) || (has(/^(reg\w*[ _.]*)?addr/i) && !has(/^type$/i))) return false;
    return has(RESULT) || (has(MOSI) && (has(TIME) || has(PACKET) || has(MISO) || has(/^type$/i)));
  });
  if (!heading) return undefined;
  const isSaleae = columnOf(heading, /^(type|packet id|analyzer name)$/i) >= 0;
  const format = isSaleae ? 'Saleae' : columnOf(heading, /: *mosi/i) >= 0 ? 'DSView' : 'capture table';
  return { format, read: () => read(text, heading, format, options) };
}
