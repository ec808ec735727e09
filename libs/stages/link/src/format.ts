import type { Lfsr } from './lfsr';

/** Slots of a lane that carry no bit of the word. */
export const LOW = -1;
export const HIGH = -2;

/** Each output word is built in one or more planes of 32 bits. Bit 32 is the lowest bit of the second plane. */
export const PLANE_BITS = 32;

export interface Lane {
  readonly name: string;
  /** The bit of the word in each time slot, first sent first. On a bus, the highest pin comes first within a slot. */
  readonly slots: readonly number[];
  /** How many pins wide it is: 1 for a serial pair. */
  readonly pins: number;
}

/** Codes that take turns in one place in the word. */
export interface CodeStream {
  /** Indices into `inputs`: one for each word of a pixel. */
  readonly rows: readonly number[];
  /** Where the code's bit 0 goes, and which of its bits are sent. */
  readonly lowBit: number;
  readonly mask: number;
}

/** Scramblers work on the first plane, and change only the bits of `mask`. */
export type Scrambler =
  /** XOR with a sequence, or the sequence alone. It is held at its seed during the SH interval. */
  | { readonly kind: 'sequence'; readonly lfsr: Lfsr; readonly mask: number; readonly dropsData: boolean }
  /** Invert the word when its key bit is 1. With `lfsr`, the key bit is first replaced by the sequence's low bit. */
  | { readonly kind: 'key-bit'; readonly bit: number; readonly mask: number; readonly lfsr?: Lfsr };

/** All that a receiver needs to know about the link. Plain data. */
export interface LinkFormat {
  readonly inputs: readonly string[];
  readonly wordsPerPixel: number;
  readonly streams: readonly CodeStream[];
  readonly lanes: readonly Lane[];
  readonly scrambler?: Scrambler;
  /** A bit of the first plane that is high during the SH interval, `leadWords` early. Without one the host counts words. */
  readonly marker?: { readonly bit: number; readonly leadWords: number };
}
