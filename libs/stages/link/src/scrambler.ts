import type { Kernels } from '@scantwin/kernels';
import type { LineShape } from '@scantwin/timing';
import type { LinkFormat } from './format';
import { lfsrSequence } from './lfsr';

/** Scrambles and descrambles the lines of one block, in place. */
export class LineScrambler {
  /** The seed for as long as the longest SH interval, and then the sequence. */
  private readonly keys: Uint32Array;
  private readonly heldWords: number;

  constructor(
    private readonly kernels: Kernels,
    private readonly format: LinkFormat,
    lines: readonly LineShape[],
  ) {
    const lfsr = format.scrambler?.lfsr;
    const longest = (part: keyof LineShape): number =>
      format.wordsPerPixel * lines.reduce((most, line) => Math.max(most, line[part]), 0);
    this.heldWords = longest('intervalPixels');
    this.keys = kernels.arena.row(Uint32Array, lfsr ? this.heldWords + longest('readoutPixels') : 0);
    if (lfsr)
      this.keys
        .fill(lfsr.seed, 0, this.heldWords)
        .set(lfsrSequence(lfsr, longest('readoutPixels')), this.heldWords);
  }

  scramble(words: Uint32Array, line: LineShape): void {
    const { kernels } = this;
    const { scrambler } = this.format;
    if (scrambler?.kind === 'sequence') {
      kernels.combine(
        words,
        this.keysFor(line),
        words.length,
        scrambler.dropsData ? ~scrambler.mask : -1,
        scrambler.mask,
      );
    } else if (scrambler) {
      const keyBit = 1 << scrambler.bit;
      if (scrambler.lfsr) {
        kernels.combine(words, words, words.length, ~keyBit, 0);
        kernels.moveBits(words, this.keysFor(line), words.length, 1, scrambler.bit);
      }
      kernels.flipOnParity(words, words.length, keyBit, scrambler.mask & ~keyBit);
    }
  }

  /** Bits that the scrambler overwrote come back as 0. */
  descramble(words: Uint32Array, line: LineShape): void {
    const { kernels } = this;
    const { scrambler } = this.format;
    if (scrambler?.kind === 'sequence') {
      kernels.combine(words, this.keysFor(line), words.length, -1, scrambler.mask);
    } else if (scrambler) {
      const keyBit = 1 << scrambler.bit;
      kernels.flipOnParity(
        words,
        words.length,
        keyBit,
        scrambler.lfsr ? scrambler.mask | keyBit : scrambler.mask & ~keyBit,
      );
    }
  }

  private keysFor(line: LineShape): Uint32Array {
    return this.keys.subarray(this.heldWords - line.intervalPixels * this.format.wordsPerPixel);
  }
}
