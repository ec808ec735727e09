import type { Kernels } from '@scantwin/kernels';
import { type WordBlock, wordsIn } from './encode';
import { type LinkFormat, PLANE_BITS } from './format';
import { applyMoves, type Packing, packingOf } from './packing';
import { LineScrambler } from './scrambler';

/** Words that are done with are dropped once there are this many, so that the rest stay in the processor's cache. */
const KEPT_WORDS = 1 << 16;

/** The words that were sent, before scrambling. It recovers a block's lines as they are asked for, in order. */
export class WordReader {
  readonly length: number;
  private readonly moves: Packing['fromLanes'];
  /** Set if the lane words are the words as they stand, and no bit needs to move or be dropped. */
  private readonly isDirect: boolean;
  private readonly scrambler: LineScrambler;
  private readonly lanes: Uint32Array[];
  /** They hold the block's words from `first` up to `end`, which is where line `nextLine` begins. */
  private readonly planes: Uint32Array[];
  private first = 0;
  private end = 0;
  private nextLine = 0;

  constructor(
    private readonly kernels: Kernels,
    private readonly block: WordBlock,
    format: LinkFormat,
  ) {
    const { arena } = kernels;
    const { fromLanes, planeBits, isInWordOrder } = packingOf(format);
    const longest = block.lines.reduce((most, line) => Math.max(most, wordsIn(line, block.format)), 0);
    const expected = block.lines.reduce((sum, line) => sum + wordsIn(line, format), 0);
    // The marker is in the first plane. A last one that holds only other control bits is of no use here.
    const planes = 1 + Math.floor(Math.max(0, ...format.streams.map(({ lowBit }) => lowBit)) / PLANE_BITS);
    this.length = block.planes[0].length;
    this.moves = fromLanes.filter(({ to }) => to < planes);
    this.isDirect = isInWordOrder && planes === 1 && packingOf(block.format).planeBits[0] === planeBits[0];
    this.scrambler = new LineScrambler(kernels, format, block.lines);
    // A last plane of lanes that no move reads need not be fetched.
    const lanePlanes = 1 + Math.max(0, ...this.moves.map(({ from }) => from));
    this.lanes = Array.from({ length: lanePlanes }, () => arena.row(Uint32Array, longest).fill(0));
    this.planes = Array.from({ length: planes }, () =>
      arena.row(Uint32Array, Math.max(this.length, expected)),
    );
  }

  /** The first word, at `from` or later, whose masked bits in the first plane are `wanted`. Else the block's length. */
  find(from: number, mask: number, wanted: number): number {
    for (let at = from; ;) {
      if (at === this.end && !this.recoverLine()) return at;
      at += this.kernels.findBit(this.planes[0].subarray(at - this.first), this.end - at, mask, wanted);
      if (at < this.end) return at;
    }
  }

  /** Valid until `release`. A host that expects more words than the block has gets zeros. */
  read(plane: number, from: number, to: number): Uint32Array {
    while (this.end < to && this.recoverLine());
    const words = this.planes[plane].subarray(from - this.first, to - this.first);
    return to > this.end ? words.fill(0, Math.max(this.end - from, 0)) : words;
  }

  /** No word before this one will be asked for again. */
  release(word: number): void {
    const first = Math.min(word, this.end);
    if (first - this.first < KEPT_WORDS) return;
    for (const plane of this.planes) plane.copyWithin(0, first - this.first, this.end - this.first);
    this.first = first;
  }

  private recoverLine(): boolean {
    const line = this.block.lines.at(this.nextLine);
    if (!line) return false;
    const count = wordsIn(line, this.block.format);
    const at = this.end - this.first;
    const words = this.planes.map((plane) => plane.subarray(at, at + count));
    this.fetchLanes(this.isDirect ? words : this.lanes, count);
    if (!this.isDirect) {
      for (const plane of words) plane.fill(0);
      applyMoves(this.kernels, this.moves, words, this.lanes, count);
    }
    this.scrambler.descramble(words[0], line);
    this.end += count;
    this.nextLine++;
    return true;
  }

  private fetchLanes(into: readonly Uint32Array[], count: number): void {
    const { planes } = this.block;
    for (let plane = 0; plane < Math.min(into.length, planes.length); plane++)
      into[plane].set(planes[plane].subarray(this.end, this.end + count));
  }
}
