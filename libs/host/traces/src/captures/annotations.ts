import type { Literal } from '../numbers';
import { type Form, fromOneSource, listed, quoted, type Reading, refusal, type TraceOptions } from '../trace';
import { firstLines, isComment } from './csv';
import { framed, stepsOf, type Transfer, wordBitsOf } from './transfers';

/** Perhaps a range of samples, then the decoder, perhaps the names of its row and class, and the text. */
const ANNOTATION = /^\s*"?(?:(\d+)-(\d+)\s+)?([a-z][\w ²/#-]*):((?: *[a-z][\w /#-]*:)*)(.*)$/i;
const IS_SIGROK = /^\s*"?(\d+-\d+\s+)?spi-\d+:/i;
const IS_PULSEVIEW = /^\s*"?(\d+-\d+\s+)?[\w -]+: *(mosi|miso)[ -](data|transfer|bit)s?:/i;
const SAMPLE_LINES = 5000;
const EXPORT = 'export with sigrok-cli -A spi=mosi-transfer';

interface Annotation extends Transfer {
  readonly source: string;
  readonly row: string;
  readonly end?: number;
  /** The words as they are written. */
  readonly text: string;
}

function annotationsIn(text: string, notes: string[]): Annotation[] {
  const found: (Omit<Annotation, 'mosi'> & { isSpi: boolean })[] = [];
  for (const [index, content] of text.split('\n').entries()) {
    const line = index + 1;
    if (content.trim() === '' || isComment(content) || /\bsigrok-cli /.test(content)) continue;
    const [, start, end, source = '', row, rest] = ANNOTATION.exec(content) ?? [];
    const isSpi = IS_SIGROK.test(content) || IS_PULSEVIEW.test(content);
    if (isSpi || start || /^\w+-\d+$/.test(source)) {
      const words = rest.replaceAll('"', '').trim().replace(/\s+/g, ' ');
      const range = start ? { time: Number(start), end: Number(end) } : {};
      found.push({ line, source, row: row.toLowerCase(), text: words, miso: [], isSpi, ...range });
    } else if (found.length > 0 || /\b[\da-f]{2} [\da-f]{2}\s*$/i.test(content))
      throw refusal(line, `${quoted(content)} is not an annotation`, 'remove the line, or put # before it');
  }
  const decoders = new Set(found.filter(({ isSpi }) => isSpi).map(({ source }) => source));
  const others = new Set(found.map(({ source }) => source).filter((source) => !decoders.has(source)));
  if (others.size > 0) notes.push(`Left out, not SPI: ${listed([...others])}`);
  return found
    .filter(({ source, text: words }) => decoders.has(source) && words !== '')
    .map((annotation) => ({
      ...annotation,
      mosi: annotation.text.split(' ').map((word): Literal => {
        if (/^[\da-f]+$/i.test(word)) return { value: BigInt(`0x${word}`), bits: 4 * word.length };
        const remedy = "correct the decoder's settings, or remove the line";
        throw refusal(annotation.line, `${quoted(annotation.text)} is not hexadecimal words`, remedy);
      }),
    }));
}

/** PulseView names each row. The transfers' row has everything, and the rows of words and bits only repeat it. */
function fromNamedRows(all: readonly Annotation[]): { words: Annotation[]; isFramed: boolean } {
  const rowOf = (pattern: RegExp): Annotation[] =>
    all.filter(({ row }) => pattern.test(row)).sort((a, b) => (a.time ?? 0) - (b.time ?? 0));
  const isFramed = rowOf(/mosi.transfer/).length > 0;
  const [sent, answers] = (isFramed ? [/mosi.transfer/, /miso.transfer/] : [/mosi.data/, /miso.data/]).map(
    rowOf,
  );
  if (sent.length === 0)
    throw refusal(all[0].line, 'no row holds the words of MOSI', 'export the row "MOSI transfer"');
  const isPaired = answers.length === sent.length;
  return {
    words: sent.map((word, index) => ({ ...word, miso: isPaired ? answers[index].mosi : [] })),
    isFramed,
  };
}

const isIdle = ({ text }: Annotation): boolean => /^([0 ]+|[f ]+)$/i.test(text);

/** A chip answers with one byte, which may be seen a bit late, and then SDO rests. */
const looksLikeAnswer = ({ text }: Annotation): boolean => /^(.. ?([08][0 ]+|[7f][f ]+)|00)$/i.test(text);

/** sigrok-cli does not name its rows. If it prints both lines, each MISO comes just before its MOSI. */
function isInterleaved(words: readonly Annotation[], { columns }: TraceOptions): boolean {
  if (columns !== undefined && /^mosi$/i.test(columns)) return false;
  const [firsts, seconds] = [0, 1].map((place) => words.filter((_, index) => index % 2 === place));
  const isEven =
    firsts.length === seconds.length &&
    firsts.every(
      ({ mosi, time }, index) => mosi.length === seconds[index].mosi.length && time === seconds[index].time,
    );
  if (columns !== undefined) {
    if (isEven && /^miso, ?mosi$/i.test(columns)) return true;
    throw refusal(words[0].line, `its lines are not ${quoted(columns)}`, 'give --columns mosi or miso,mosi');
  }
  if (!isEven || words[0].time !== undefined) return isEven;
  const isEcho =
    firsts.length > 2 && firsts.slice(1).every(({ text }, index) => text === seconds[index].text);
  if (isEcho || (firsts.length > 1 && firsts.every(isIdle))) return true;
  const answerCount = firsts.filter(looksLikeAnswer).length;
  // A host that reads each register, or selects page 0, before each write sends such frames too.
  const isHostLike = firsts.every(({ text }) => /^([89]. ?00|1f ?00)$/i.test(text));
  if (isHostLike || answerCount < firsts.length || (firsts.length < 3 && !isIdle(firsts[0]))) return false;
  if (firsts.length > 2 && isIdle(firsts[0]) && !seconds.every(looksLikeAnswer)) return true;
  throw refusal(
    words[0].line,
    'every other line could be MISO',
    `${EXPORT}, or say what the lines are with --columns mosi or --columns miso,mosi`,
  );
}

function fromUnnamedRows(
  all: readonly Annotation[],
  options: TraceOptions,
  notes: string[],
): { words: Annotation[]; isFramed: boolean } {
  // With no -A, the bits and the words are printed as well as the transfers that hold them.
  const unpacked = all.filter(({ text }) => text.length > 1);
  const long = unpacked.filter(({ mosi }) => mosi.length > 1);
  const single = unpacked.filter(({ mosi }) => mosi.length === 1);
  const sorted = (lines: readonly Annotation[]): string =>
    lines
      .flatMap(({ text }) => text.split(' '))
      .sort()
      .join();
  const isRepeated = long.length > 0 && sorted(single) === sorted(long);
  const hasBits = unpacked.length < all.length;
  if (
    unpacked.length === 0 ||
    (!isRepeated && (hasBits || (long.length > 0 && single.length >= 2 * long.length)))
  )
    throw refusal(
      all[0].line,
      'its lines mix bits, words and transfers, and do not say which is which',
      EXPORT,
    );
  if (isRepeated) notes.push('Left out: the words and bits that the transfers hold');

  const lines = isRepeated ? long : unpacked;
  if (lines.length > 1 && lines.every(isIdle))
    throw refusal(lines[0].line, 'the line never moves, so it is MISO or is not connected', EXPORT);
  const isPaired = isInterleaved(lines, options);
  if (isPaired) notes.push('The lines are MISO and MOSI in turn');
  const words = isPaired
    ? lines.flatMap((word, index) => (index % 2 ? [{ ...word, miso: lines[index - 1].mosi }] : []))
    : lines;
  // Bytes that never touch may each be a transfer of their own, so their gaps prove nothing.
  const doTouch = words.some(({ time = NaN }, index) => time <= (words[index - 1]?.end ?? NaN) + 1);
  return {
    words: doTouch ? words : words.map((word) => ({ ...word, time: undefined })),
    isFramed: long.length > 0,
  };
}

function read(text: string, options: TraceOptions): Reading {
  const notes: string[] = [];
  const all = fromOneSource(annotationsIn(text, notes), 'decoder', options, notes);
  if (all.length === 0) return { steps: [], columns: [], notes, waits: 'unknown' };
  const { words, isFramed } = all[0].row ? fromNamedRows(all) : fromUnnamedRows(all, options, notes);
  const wordBits = wordBitsOf(words, options);
  if (!all[0].row && !isFramed && wordBits === 8 && words[0].time === undefined && !options.frameBytes)
    throw refusal(
      words[0].line,
      'nothing says which frame this byte belongs to',
      `${EXPORT}, or give --frame-bytes`,
    );
  const transfers = isFramed ? words : framed(words, wordBits, options, 'export the MOSI transfers', notes);
  const columns = words.some(({ miso }) => miso.length > 0) ? ['MOSI', 'MISO'] : ['MOSI'];
  return { steps: stepsOf(transfers, wordBits, false), columns, notes, waits: 'unknown' };
}

/** What sigrok's SPI decoder says, as sigrok-cli prints it or PulseView exports it. */
export function annotations(text: string, options: TraceOptions): Form | undefined {
  const lines = firstLines(text, SAMPLE_LINES);
  const has = (pattern: RegExp): boolean => lines.some((line) => pattern.test(line));
  const format = has(IS_SIGROK) ? 'sigrok' : has(IS_PULSEVIEW) ? 'PulseView' : undefined;
  return format && { format, read: () => read(text, options) };
}
