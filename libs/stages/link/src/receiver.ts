import type { Workspace } from '@scantwin/kernels';
import { type WordBlock, wordsIn } from './encode';
import { type LinkFormat, PLANE_BITS } from './format';
import { packingOf } from './packing';
import { WordReader } from './word-reader';

export interface ReceivedLine {
  /** Where it begins among the block's words. */
  readonly firstWord: number;
  readonly periodPixels: number;
  /** For each of the format's inputs, the code of each pixel after the SH interval. */
  readonly codes: readonly Uint16Array[];
}

interface Span {
  readonly interval: number;
  readonly readout: number;
  readonly end: number;
}

/** Finds lines from the marker bit alone. Words before the first marker belong to no line. */
function* markedLines(
  words: WordReader,
  { bit, leadWords }: NonNullable<LinkFormat['marker']>,
): Generator<Span> {
  const mask = 1 << bit;
  for (let rise = words.find(0, mask, mask); rise < words.length;) {
    words.release(rise);
    const fall = words.find(rise, mask, 0);
    // A marker that leads its data rises before the block begins, and again at the block's end for the line after.
    const interval = rise === 0 ? 0 : rise + leadWords;
    if (interval >= words.length) break;
    rise = words.find(fall, mask, mask);
    yield {
      interval,
      readout: Math.min(fall + leadWords, words.length),
      end: Math.min(rise + leadWords, words.length),
    };
  }
}

/** With no marker, the host counts words from its own line timing. */
function* countedLines(words: WordReader, { lines }: WordBlock, format: LinkFormat): Generator<Span> {
  let interval = 0;
  for (const line of lines) {
    const end = interval + wordsIn(line, format);
    words.release(interval);
    yield { interval, readout: interval + line.intervalPixels * format.wordsPerPixel, end };
    interval = end;
  }
}

/** The format's streams, less the bits that no lane carries: descrambling fills those with the key. */
function sentStreams(
  format: LinkFormat,
): { order: readonly number[]; plane: number; shift: number; mask: number }[] {
  const { toLanes } = packingOf(format);
  return format.streams.map(({ rows, lowBit, mask }) => {
    const [plane, shift] = [Math.floor(lowBit / PLANE_BITS), lowBit % PLANE_BITS];
    const sentBits = toLanes.reduce((bits, move) => (move.from === plane ? bits | move.mask : bits), 0);
    return { order: rows, plane, shift, mask: mask & (sentBits >>> shift) };
  });
}

/** The host's deserialiser. `format` is what the host believes the link to be set to. */
export function receive(
  block: WordBlock,
  { kernels, memory }: Workspace,
  format: LinkFormat = block.format,
): ReceivedLine[] {
  const arena = kernels.arena.reset();
  const { wordsPerPixel, inputs, marker } = format;
  const words = new WordReader(kernels, block, format);
  const streams = sentStreams(format);
  const maxPixels = marker
    ? Math.floor(words.length / wordsPerPixel)
    : block.lines.reduce((sum, line) => sum + line.readoutPixels, 0);
  const rows = inputs.map(() => arena.views(Uint16Array, maxPixels));
  const out = memory.levels(inputs.length * maxPixels);

  let offset = 0;
  const lines: ReceivedLine[] = [];
  for (const { interval, readout, end } of marker
    ? markedLines(words, marker)
    : countedLines(words, block, format)) {
    const pixels = Math.max(0, Math.floor((end - readout) / wordsPerPixel));
    for (const { order, plane, shift, mask } of streams) {
      const [a, b = a, c = a] = order;
      kernels.extract(
        rows[a].whole,
        rows[b].whole,
        rows[c].whole,
        words.read(plane, readout, end),
        pixels,
        order.length,
        mask,
        shift,
      );
    }
    const codes: Uint16Array[] = [];
    for (const row of rows) {
      out.set(row.upTo(pixels), offset);
      codes.push(out.subarray(offset, offset + pixels));
      offset += pixels;
    }
    lines.push({ firstWord: interval, periodPixels: Math.round((end - interval) / wordsPerPixel), codes });
  }
  return lines;
}
