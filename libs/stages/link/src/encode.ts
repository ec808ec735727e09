import type { Workspace } from '@scantwin/kernels';
import {
  type Cursor,
  type LineBlock,
  type LineShape,
  type LineSlot,
  lineSlots,
  linesOf,
  periodPixels,
  type TimingSettings,
} from '@scantwin/timing';
import { type LinkFormat, PLANE_BITS } from './format';
import { applyMoves, packingOf } from './packing';
import { LineScrambler } from './scrambler';
import type { LinkSettings, WordRun } from './settings';

/** Whole lines as the link sends them. Each line begins with the first word of its SH interval. */
export interface WordBlock {
  readonly start: Cursor;
  readonly lines: readonly LineShape[];
  readonly format: LinkFormat;
  /** Packed lane words, laid out as `packingOf(format)` says. */
  readonly planes: readonly Uint32Array[];
}

export const wordsIn = (line: LineShape, format: LinkFormat): number =>
  periodPixels(line) * format.wordsPerPixel;

/** Draws the runs of a line whose first word is at `origin` in `words`, which may be outside it. */
function fillRuns(words: Uint32Array, runs: readonly WordRun[], origin: number, lineWords: number): void {
  runs.forEach((run, index) => {
    const start = origin + run.fromWord;
    const from = Math.max(start, 0);
    const to = Math.min(origin + Math.min(runs[index + 1]?.fromWord ?? lineWords, lineWords), words.length);
    let filled = Math.min(run.words.length, to - from);
    for (let n = 0; n < filled; n++) words[from + n] = run.words[(from - start + n) % run.words.length];
    for (; filled > 0 && from + filled < to; filled *= 2)
      words.copyWithin(from + filled, from, Math.min(from + filled, to - filled));
  });
}

function drawTags(
  { tags, tagLeadWords = 0, format }: LinkSettings,
  timing: TimingSettings,
  slot: LineSlot,
  plane: number,
  words: Uint32Array,
): void {
  if (!tags) return void words.fill(0);
  // Tags that lead their data reach back from the lines that follow.
  for (let origin = -tagLeadWords, line = slot; ; line = lineSlots(timing, line, 2)[1]) {
    const lineWords = wordsIn(line.program, format);
    fillRuns(words, tags(line, plane), origin, lineWords);
    origin += lineWords;
    if (origin >= words.length) return;
  }
}

function slip(words: Uint32Array, from: number, slipWords: number): void {
  if (slipWords > 0) words.copyWithin(from, from + slipWords);
  if (slipWords < 0) words.copyWithin(from - slipWords, from);
}

/** The last stage: from the ADC's codes to the words on the lanes. */
export function encodeBlock(
  settings: LinkSettings,
  timing: TimingSettings,
  codes: LineBlock,
  { kernels, memory }: Workspace,
): WordBlock {
  const { format } = settings;
  const packing = packingOf(format);
  const arena = kernels.arena.reset();
  const longest = codes.lines.reduce((most, line) => Math.max(most, wordsIn(line, format)), 0);
  const rows = format.inputs.map(() => arena.row(Uint16Array, longest));
  const stream = arena.row(Uint16Array, longest);
  const wordRows = Array.from({ length: packing.wordPlanes }, () => arena.row(Uint32Array, longest));
  const laneRows = packing.planeBits.map(() => arena.row(Uint32Array, longest));
  const scrambler = new LineScrambler(kernels, format, codes.lines);
  const total = codes.lines.reduce((sum, line) => sum + wordsIn(line, format), 0);
  const all = memory.words(total * laneRows.length);
  const planes = laneRows.map((_, plane) => all.subarray(plane * total, (plane + 1) * total));
  const slots = lineSlots(timing, codes.start, codes.lines.length);

  let offset = 0;
  linesOf(codes).forEach((line, index) => {
    const slot = slots[index];
    const pixels = periodPixels(line.shape);
    const count = wordsIn(line.shape, format);
    const words = wordRows.map((row) => row.subarray(0, count));
    rows.forEach((row, channel) => {
      row.set(line.rows[channel]);
      settings.codePattern?.(row.subarray(0, pixels), slot, channel);
    });
    words.forEach((plane, planeIndex) => drawTags(settings, timing, slot, planeIndex, plane));
    for (const { rows: order, lowBit, mask } of format.streams) {
      const [a, b = a, c = a] = order.map((row) => rows[row]);
      kernels.interleave(stream, a, b, c, pixels, order.length);
      kernels.deposit(words[Math.floor(lowBit / PLANE_BITS)], stream, count, mask, lowBit % PLANE_BITS);
    }
    if (settings.parity) kernels.flipOnParity(words[0], count, settings.parity.over, settings.parity.bits);
    scrambler.scramble(words[0], line.shape);
    words.forEach((plane, planeIndex) => {
      if (settings.wordPattern) fillRuns(plane, settings.wordPattern(slot, planeIndex), 0, count);
      slip(plane, line.shape.intervalPixels * format.wordsPerPixel, settings.slipWords?.(slot) ?? 0);
    });
    laneRows.forEach((row, plane) => row.fill(packing.highBits[plane], 0, count));
    applyMoves(kernels, packing.toLanes, laneRows, words, count);
    laneRows.forEach((row, plane) => planes[plane].set(row.subarray(0, count), offset));
    offset += count;
  });
  return { start: codes.start, lines: codes.lines, format, planes };
}
