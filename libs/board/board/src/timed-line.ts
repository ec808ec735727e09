import { laneValues, type LinkSettings, HIGH, type WordBlock } from '@scantwin/link';
import {
  type LineProgram,
  type LineSlot,
  pinEdges,
  type Spread,
  spreadLagPixels,
  type TimingSettings,
} from '@scantwin/timing';

/** One output lane: a serial pair, or a bus of `pins`. In each word it sends `bits`, the first-sent highest. */
export interface TimedLane {
  readonly name: string;
  readonly pins: number;
  readonly bits: number;
  /** How late it is against the word's start. Only clock lanes are. */
  readonly delayPicoseconds: number;
}

/** The output link. A word is its lanes side by side in 64 bits, the first lane lowest. */
export interface TimedLink {
  readonly wordPicoseconds: number;
  /** From the start of a line to its first word on the pins. */
  readonly latencyWords: number;
  readonly lanes: readonly TimedLane[];
  /** The low and high halves of a word with the clocks running and no data. */
  readonly idleWord: readonly number[];
}

/** Each change of the timing pins in a line, in order. */
export interface TimedEdges {
  readonly pins: readonly string[];
  /** From the start of the line, in word periods. */
  readonly atWords: Float64Array;
  /** Four times the pin's index, plus its level: 0, 1, or 2 if it floats. */
  readonly changes: Uint8Array;
}

/** One line, with all that another simulator needs in order to put it on the chip's pins. */
export interface TimedLine {
  readonly startPicoseconds: number;
  readonly periodWords: number;
  readonly link: TimedLink;
  /** The low and the high half of each word. Empty if the link is silent. */
  readonly words: Uint32Array;
  /** On a spread clock, how late each word starts and the last one ends, in word periods. Otherwise empty. */
  readonly lagWords: Float32Array;
  readonly edges?: TimedEdges;
}

export const toPicoseconds = (seconds: number): number => Math.round(seconds * 1e12);

/** Lays each lane's values side by side. */
function packed(lanes: readonly TimedLane[], values: readonly Uint32Array[], count: number): Uint32Array {
  const words = new Uint32Array(2 * count);
  let lowBit = 0;
  lanes.forEach(({ bits }, lane) => {
    const [row, half, shift] = [values[lane], lowBit >> 5, lowBit & 31];
    for (let n = 0; n < count; n++) words[2 * n + half] |= row[n] << shift;
    if (shift + bits > 32) for (let n = 0; n < count; n++) words[2 * n + 1] |= row[n] >>> (32 - shift);
    lowBit += bits;
  });
  return words;
}

export function timedLink(link: LinkSettings, pixelClockHz: number): TimedLink {
  const { format, latencyWords, clockDelaySeconds = 0 } = link;
  const lanes = format.lanes.map(({ name, pins, slots }) => ({
    name,
    pins,
    bits: slots.length,
    delayPicoseconds: slots.every((slot) => slot < 0) ? toPicoseconds(clockDelaySeconds) : 0,
  }));
  const idle = format.lanes.map(({ slots }) =>
    Uint32Array.of(slots.reduce((bits, slot) => 2 * bits + Number(slot === HIGH), 0)),
  );
  return {
    wordPicoseconds: 1e12 / pixelClockHz / format.wordsPerPixel,
    latencyWords,
    lanes,
    idleWord: [...packed(lanes, idle, 1)],
  };
}

/** Words `from` up to `to` of a block. */
export function timedWords({ lanes }: TimedLink, block: WordBlock, from: number, to: number): Uint32Array {
  const values = laneValues(block, from, to);
  return packed(
    lanes,
    lanes.map(({ name }) => values[name]),
    to - from,
  );
}

const lagPixels = (spread: Spread | undefined, { scanPixel }: LineSlot, pixel: number): number =>
  spread ? spreadLagPixels(spread, scanPixel, pixel) : 0;

export function wordLags(
  { spread, latencyWords, format: { wordsPerPixel } }: LinkSettings,
  timing: TimingSettings,
  slot: LineSlot,
  words: number,
): Float32Array {
  const atStart = lagPixels(timing.spread, slot, 0);
  return Float32Array.from(
    { length: spread ? words + 1 : 0 },
    (_, word) => wordsPerPixel * (lagPixels(spread, slot, (word + latencyWords) / wordsPerPixel) - atStart),
  );
}

/** Unrolling a line's clocks costs more than making its pixels, so those of the latest programs are kept. */
const unrolled = new Map<string, { pixels: Float64Array; changes: Uint8Array }>();
const MAX_UNROLLED = 8;

function unroll(program: LineProgram): { pixels: Float64Array; changes: Uint8Array } {
  const key = JSON.stringify(program);
  let found = unrolled.get(key);
  if (found) return found;
  const edges = Object.values(program.pins)
    .flatMap((pin, index) =>
      pinEdges(program, pin).map(({ pixel, level }) => ({
        pixel,
        change: 4 * index + (level === 'z' ? 2 : level),
      })),
    )
    .sort((a, b) => a.pixel - b.pixel);
  found = {
    pixels: Float64Array.from(edges, ({ pixel }) => pixel),
    changes: Uint8Array.from(edges, ({ change }) => change),
  };
  if (unrolled.size >= MAX_UNROLLED) unrolled.clear();
  unrolled.set(key, found);
  return found;
}

export function timedEdges({ spread }: TimingSettings, slot: LineSlot, wordsPerPixel: number): TimedEdges {
  const { pixels, changes } = unroll(slot.program);
  const atStart = lagPixels(spread, slot, 0);
  return {
    pins: Object.keys(slot.program.pins),
    atWords: pixels.map((pixel) => wordsPerPixel * (pixel + lagPixels(spread, slot, pixel) - atStart)),
    changes,
  };
}
