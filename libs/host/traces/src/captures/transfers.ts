import type { Literal } from '../numbers';
import { refusal, type TraceOptions, type TraceStep } from '../trace';

/** Words as a logic analyser decoded them: those of one frame, or one word alone. */
export interface Transfer {
  readonly line: number;
  /** When it began, in seconds or in samples. */
  readonly time?: number;
  readonly mosi: readonly Literal[];
  readonly miso: readonly Literal[];
}

/** Nothing that a trace can show takes longer, and a capture may be left running for hours. */
export const MAX_GAP_SECONDS = 60;
const MAX_FRAME_BYTES = 4;
/** How much longer than any gap within a frame the gaps between frames must be: if all frames are alike, and if not. */
const GAP_RATIO = { alike: 1.4, mixed: 3 };

/** The fewest whole bytes that hold every word, as it is written. */
export function wordBitsOf(transfers: readonly Transfer[], { wordBits }: TraceOptions): number {
  let widest = 8;
  for (const { value, bits = 0 } of transfers.flatMap(({ mosi }) => mosi))
    widest = Math.max(widest, bits, value.toString(2).length);
  return wordBits ?? 8 * Math.ceil(widest / 8);
}

export const joined = (words: readonly Transfer[]): Transfer => ({
  ...words[0],
  mosi: words.flatMap(({ mosi }) => mosi),
  miso: words.flatMap(({ miso }) => miso),
});

function cut(words: readonly Transfer[], startsFrame: (index: number) => boolean): Transfer[] {
  const starts = [...words.keys()].filter((index) => index === 0 || startsFrame(index));
  return starts.map((start, index) => joined(words.slice(start, starts[index + 1])));
}

/** The shortest pause that splits the bytes into frames of a length that a chip takes, if there is a clear one. */
function byPauses(bytes: readonly Transfer[]): Transfer[] | undefined {
  const gaps = bytes.slice(1).map(({ time = NaN }, index) => time - (bytes[index].time ?? NaN));
  if (!gaps.every((gap) => gap > 0)) return undefined;
  const sorted = gaps.toSorted((a, b) => a - b);
  for (const [index, gap] of sorted.entries()) {
    const ratio = gap / sorted[index - 1];
    if (!(ratio >= GAP_RATIO.alike)) continue;
    const frames = cut(bytes, (at) => gaps[at - 1] >= gap);
    const lengths = [...new Set(frames.map(({ mosi }) => mosi.length))];
    const isClear = lengths.length === 1 || ratio >= GAP_RATIO.mixed;
    if (isClear && lengths.every((length) => length > 1 && length <= MAX_FRAME_BYTES)) return frames;
  }
  return bytes.length === 2 ? [joined(bytes)] : undefined;
}

/** Makes frames of words that no select line has grouped. */
export function framed(
  words: readonly Transfer[],
  wordBits: number,
  { frameBytes }: TraceOptions,
  remedy: string,
  notes: string[],
): Transfer[] {
  if (words.length === 0) return [];
  if (frameBytes !== undefined) {
    const count = (8 * frameBytes) / wordBits;
    if (!Number.isInteger(count) || words.length % count !== 0)
      throw refusal(
        words[words.length - 1].line,
        `${words.length} words of ${wordBits} bits do not make whole frames of ${frameBytes} bytes`,
        'correct --frame-bytes, or remove the frame that is cut short',
      );
    notes.push(`Each frame is taken to be ${frameBytes} bytes`);
    return cut(words, (index) => index % count === 0);
  }
  // The zeros that lengthen a frame to 32 clocks are no write to register 0.
  const isPadded = words.every(({ mosi }, index) => index % 2 === 1 || mosi[0].value === 0n);
  if (wordBits === 16 && isPadded && words.length > 2 && words.length % 2 === 0) {
    notes.push('Nothing marks the frames, and every other word is 0, so each pair of words is taken for one');
    return cut(words, (index) => index % 2 === 0);
  }
  if (wordBits > 8) {
    notes.push(`Nothing marks the frames, so each word of ${wordBits} bits is taken for one`);
    return [...words];
  }
  const frames = byPauses(words);
  if (!frames)
    throw refusal(
      words[0].line,
      'nothing says which frame this byte belongs to',
      `${remedy}, or give --frame-bytes`,
    );
  notes.push('Nothing marks the frames, so the bytes are split into frames at the time gaps between them');
  return frames;
}

/** With `isTimed`, the transfers' times are seconds, and pass on the board. */
export function stepsOf(transfers: readonly Transfer[], wordBits: number, isTimed: boolean): TraceStep[] {
  const frames = transfers.filter(({ mosi }) => mosi.length > 0);
  return frames.flatMap(({ line, time = 0, mosi, miso }, index): TraceStep[] => {
    const bitsOf = (words: readonly Literal[]): string =>
      words
        .map(({ value }) => {
          if (value >> BigInt(wordBits))
            throw refusal(
              line,
              `0x${value.toString(16)} does not fit a word of ${wordBits} bits`,
              'give the size with --word-bits',
            );
          return value.toString(2).padStart(wordBits, '0');
        })
        .join('');
    const gap = time - (frames[index - 1]?.time ?? time);
    if (gap < 0) throw refusal(line, 'the time runs backwards', 'give one capture, in order of time');
    const answer = miso.length === mosi.length ? bitsOf(miso) : undefined;
    const frame = { kind: 'frame', line, sdi: bitsOf(mosi), miso: answer } as const;
    return isTimed && gap > 0
      ? [{ kind: 'wait', line, seconds: Math.min(gap, MAX_GAP_SECONDS) }, frame]
      : [frame];
  });
}
