import type { LineSlot, Spread } from '@scantwin/timing';
import type { LinkFormat } from './format';

/** Words that repeat from `fromWord` of a line up to the next run. */
export interface WordRun {
  readonly fromWord: number;
  readonly words: readonly number[];
}

export interface LinkSettings {
  readonly format: LinkFormat;
  /** From a pixel's start at the timing generator to its first word. A line on the link begins this much later. */
  readonly latencyWords: number;
  /** Set if the link's clock is spread. */
  readonly spread?: Spread;
  /** How late the clock lane is against the data. */
  readonly clockDelaySeconds?: number;
  /** The control bits of a line, for each plane. */
  readonly tags?: (line: LineSlot, plane: number) => readonly WordRun[];
  /** How many words ahead of their data the control bits are sent. */
  readonly tagLeadWords?: number;
  /** A test pattern that overwrites the ADC's codes in one row, SH interval included. It may leave some. */
  readonly codePattern?: (row: Uint16Array, line: LineSlot, channel: number) => void;
  /** A test pattern that replaces whole words, after the scrambler. */
  readonly wordPattern?: (line: LineSlot, plane: number) => readonly WordRun[];
  /** Bits of the first plane that are set so as to make the parity of the `over` bits even. */
  readonly parity?: { readonly bits: number; readonly over: number };
  /** Words lost (or, if negative, sent again) at the start of this line's readout. */
  readonly slipWords?: (line: LineSlot) => number;
}
