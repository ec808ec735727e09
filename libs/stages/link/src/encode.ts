import { fillRow, type Kernels, type RowViews, type Workspace } from '@scantwin/kernels';
import {
  type Cursor,
  type LineBlock,
  type LineRows,
  type LineShape,
  type LineSlot,
  lineSlots,
  linesOf,
  periodPixels,
  type TimingSettings,
} from '@scantwin/timing';
import { type LinkFormat, PLANE_BITS } from './format';
import { applyMoves, type Packing, packingOf } from './packing';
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
function fillRuns(
  kernels: Kernels,
  words: Uint32Array,
  runs: readonly WordRun[],
  origin: number,
  lineWords: number,
): void {
  for (let index = 0; index < runs.length; index++) {
    const run = runs[index];
    const start = origin + run.fromWord;
    const from = Math.max(start, 0);
    const endWord = index + 1 < runs.length ? Math.min(runs[index + 1].fromWord, lineWords) : lineWords;
    const count = Math.min(origin + endWord, words.length) - from;
    const period = Math.min(run.words.length, count);
    for (let n = 0; n < period; n++) words[from + n] = run.words[(from - start + n) % run.words.length];
    if (period > 0 && count > period) kernels.repeat(words.subarray(from), count, period);
  }
}

function slip(words: Uint32Array, from: number, slipWords: number): void {
  if (slipWords > 0) words.copyWithin(from, from + slipWords);
  if (slipWords < 0) words.copyWithin(from - slipWords, from);
}

/** Takes one block through the link, a line at a time. */
class Encoder {
  private readonly packing: Packing;
  private readonly moves: Packing['toLanes'];
  private readonly scrambler: LineScrambler;
  private readonly rows: RowViews<Uint16Array>[];
  private readonly words: RowViews<Uint32Array>[];
  private readonly lanes: RowViews<Uint32Array>[];

  constructor(
    private readonly settings: LinkSettings,
    private readonly timing: TimingSettings,
    lines: readonly LineShape[],
    private readonly kernels: Kernels,
  ) {
    const { format } = settings;
    const arena = kernels.arena.reset();
    const longest = lines.reduce((most, line) => Math.max(most, wordsIn(line, format)), 0);
    this.packing = packingOf(format);
    const isAlwaysZero = (plane: number): boolean =>
      plane > 0 &&
      !settings.tags &&
      !settings.wordPattern &&
      format.streams.every(({ lowBit }) => lowBit < plane * PLANE_BITS);
    this.moves = this.packing.toLanes.filter(({ from }) => !isAlwaysZero(from));
    this.scrambler = new LineScrambler(kernels, format, lines);
    this.rows = format.inputs.map(() => arena.views(Uint16Array, longest));
    this.words = Array.from({ length: this.packing.wordPlanes }, () => arena.views(Uint32Array, longest));
    this.lanes = this.packing.planeBits.map(() => arena.views(Uint32Array, longest));
  }

  /** The line's lane words, valid until the next line. */
  line(slot: LineSlot, { shape, rows }: LineRows): readonly Uint32Array[] {
    const { settings, kernels, packing } = this;
    const { format, parity, wordPattern } = settings;
    const count = wordsIn(shape, format);
    const words = this.words.map((plane) => plane.upTo(count));
    for (let plane = 0; plane < words.length; plane++) this.drawTags(slot, plane, words[plane]);
    this.addCodes(slot, rows, words);
    if (parity) kernels.flipOnParity(words[0], count, parity.over, parity.bits);
    this.scrambler.scramble(words[0], shape);
    for (let plane = 0; plane < words.length; plane++) {
      if (wordPattern) fillRuns(kernels, words[plane], wordPattern(slot, plane), 0, count);
      slip(words[plane], shape.intervalPixels * format.wordsPerPixel, settings.slipWords?.(slot) ?? 0);
    }
    const lanes = this.lanes.map((row, plane) => fillRow(kernels, row.upTo(count), packing.highBits[plane]));
    applyMoves(kernels, this.moves, lanes, words, count);
    return lanes;
  }

  private drawTags(slot: LineSlot, plane: number, words: Uint32Array): void {
    const { tags, tagLeadWords = 0, format } = this.settings;
    if (!tags) return void words.fill(0);
    // Tags that lead their data reach back from the lines that follow.
    for (let origin = -tagLeadWords, line = slot; ; line = lineSlots(this.timing, line, 2)[1]) {
      const lineWords = wordsIn(line.program, format);
      fillRuns(this.kernels, words, tags(line, plane), origin, lineWords);
      origin += lineWords;
      if (origin >= words.length) return;
    }
  }

  private addCodes(slot: LineSlot, codes: readonly Uint16Array[], words: readonly Uint32Array[]): void {
    const { settings, rows } = this;
    const pixels = codes[0].length;
    for (let channel = 0; channel < rows.length; channel++) {
      rows[channel].whole.set(codes[channel]);
      settings.codePattern?.(rows[channel].upTo(pixels), slot, channel);
    }
    for (const { rows: order, lowBit, mask } of settings.format.streams) {
      const [a, b = a, c = a] = order;
      const plane = words[Math.floor(lowBit / PLANE_BITS)];
      this.kernels.deposit(
        plane,
        rows[a].whole,
        rows[b].whole,
        rows[c].whole,
        pixels,
        order.length,
        mask,
        lowBit % PLANE_BITS,
      );
    }
  }
}

/** The last stage: from the ADC's codes to the words on the lanes. */
export function encodeBlock(
  settings: LinkSettings,
  timing: TimingSettings,
  codes: LineBlock,
  { kernels, memory }: Workspace,
): WordBlock {
  const { format } = settings;
  const { planeBits } = packingOf(format);
  const total = codes.lines.reduce((sum, line) => sum + wordsIn(line, format), 0);
  const all = memory.words(total * planeBits.length);
  const planes = planeBits.map((_, plane) => all.subarray(plane * total, (plane + 1) * total));
  const encoder = new Encoder(settings, timing, codes.lines, kernels);
  const slots = lineSlots(timing, codes.start, codes.lines.length);

  let offset = 0;
  linesOf(codes).forEach((line, index) => {
    const lanes = encoder.line(slots[index], line);
    for (let plane = 0; plane < planes.length; plane++) planes[plane].set(lanes[plane], offset);
    offset += lanes[0].length;
  });
  return { start: codes.start, lines: codes.lines, format, planes };
}
