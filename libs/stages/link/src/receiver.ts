import type { Kernels, Workspace } from '@scantwin/kernels';
import { type WordBlock, wordsIn } from './encode';
import { type LinkFormat, PLANE_BITS } from './format';
import { applyMoves, packingOf } from './packing';
import { LineScrambler } from './scrambler';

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
function markedLines(
  kernels: Kernels,
  words: Uint32Array,
  { bit, leadWords }: NonNullable<LinkFormat['marker']>,
): Span[] {
  const mask = 1 << bit;
  const next = (from: number, level: number): number =>
    from + kernels.findBit(words.subarray(from), words.length - from, mask, level);
  const spans: Span[] = [];
  for (let rise = next(0, mask); rise < words.length;) {
    const fall = next(rise, 0);
    // A marker that leads its data rises before the block begins, and again at the block's end for the line after.
    const interval = rise === 0 ? 0 : rise + leadWords;
    if (interval >= words.length) break;
    rise = next(fall, mask);
    spans.push({
      interval,
      readout: Math.min(fall + leadWords, words.length),
      end: Math.min(rise + leadWords, words.length),
    });
  }
  return spans;
}

/** With no marker, the host counts words from its own line timing. */
function countedLines({ lines }: WordBlock, format: LinkFormat): Span[] {
  let end = 0;
  return lines.map((line) => ({
    interval: end,
    readout: end + line.intervalPixels * format.wordsPerPixel,
    end: (end += wordsIn(line, format)),
  }));
}

/** The words that were sent, before scrambling. */
function recoverWords(kernels: Kernels, block: WordBlock, format: LinkFormat): Uint32Array[] {
  const { arena } = kernels;
  const packing = packingOf(format);
  const total = block.planes[0].length;
  const longest = block.lines.reduce((most, line) => Math.max(most, wordsIn(line, block.format)), 0);
  const words = Array.from({ length: packing.wordPlanes }, () => arena.row(Uint32Array, total));
  const laneRows = packing.planeBits.map(() => arena.row(Uint32Array, longest));
  const scrambler = new LineScrambler(kernels, format, block.lines);
  let offset = 0;
  for (const line of block.lines) {
    const count = wordsIn(line, block.format);
    const lineWords = words.map((plane) => plane.subarray(offset, offset + count).fill(0));
    laneRows.forEach((row, plane) => row.set(block.planes[plane]?.subarray(offset, offset + count) ?? []));
    applyMoves(kernels, packing.fromLanes, lineWords, laneRows, count);
    scrambler.descramble(lineWords[0], line);
    offset += count;
  }
  return words;
}

/** The host's deserialiser. `format` is what the host believes the link to be set to. */
export function receive(
  block: WordBlock,
  { kernels, memory }: Workspace,
  format: LinkFormat = block.format,
): ReceivedLine[] {
  const arena = kernels.arena.reset();
  const { wordsPerPixel, inputs, marker } = format;
  const words = recoverWords(kernels, block, format);
  const sentBits = words.map((_, plane) =>
    packingOf(format).toLanes.reduce((bits, move) => (move.from === plane ? bits | move.mask : bits), 0),
  );
  const spans = marker ? markedLines(kernels, words[0], marker) : countedLines(block, format);
  const pixelsIn = ({ readout, end }: Span): number =>
    Math.max(0, Math.floor((end - readout) / wordsPerPixel));
  const longest = spans.reduce((most, span) => Math.max(most, pixelsIn(span)), 0);
  const stream = arena.row(Uint16Array, longest * wordsPerPixel);
  const rows = inputs.map(() => arena.row(Uint16Array, longest));
  const out = memory.levels(inputs.length * spans.reduce((sum, span) => sum + pixelsIn(span), 0));

  let offset = 0;
  return spans.map((span) => {
    const pixels = pixelsIn(span);
    for (const { rows: order, lowBit, mask } of format.streams) {
      const plane = Math.floor(lowBit / PLANE_BITS);
      kernels.extract(
        stream,
        words[plane].subarray(span.readout),
        pixels * wordsPerPixel,
        // Descrambling fills the bits of a lane that is off with the key.
        mask & (sentBits[plane] >>> (lowBit % PLANE_BITS)),
        lowBit % PLANE_BITS,
      );
      const [a, b = a, c = a] = order.map((row) => rows[row]);
      kernels.deinterleave(a, b, c, stream, pixels, order.length);
    }
    const codes = rows.map((row) => {
      out.set(row.subarray(0, pixels), offset);
      return out.subarray(offset, (offset += pixels));
    });
    return {
      firstWord: span.interval,
      periodPixels: Math.round((span.end - span.interval) / wordsPerPixel),
      codes,
    };
  });
}
