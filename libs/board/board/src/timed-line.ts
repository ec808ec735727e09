import { HIGH, type LinkFormat, type LinkSettings, packingOf, type WordBlock } from '@scantwin/link';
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

export function timedLink(link: LinkSettings, pixelClockHz: number): TimedLink {
  const { format, latencyWords, clockDelaySeconds = 0 } = link;
  const lanes = format.lanes.map(({ name, pins, slots }) => ({
    name,
    pins,
    bits: slots.length,
    delayPicoseconds: slots.every((slot) => slot < 0) ? toPicoseconds(clockDelaySeconds) : 0,
  }));
  const idle = format.lanes.reduceRight(
    (word, { slots }) => slots.reduce((bits, slot) => 2n * bits + BigInt(slot === HIGH), word),
    0n,
  );
  return {
    wordPicoseconds: 1e12 / pixelClockHz / format.wordsPerPixel,
    latencyWords,
    lanes,
    idleWord: [Number(BigInt.asUintN(32, idle)), Number(idle >> 32n)],
  };
}

/** Bits of a block's plane that go to one half of a word, `up` places higher. */
interface Move {
  readonly plane: number;
  readonly half: number;
  readonly up: number;
  mask: number;
}

/** Lanes that are neighbours in a plane move together. Those that never change are in the idle word already. */
function movesOf(format: LinkFormat): Move[] {
  const moves: Move[] = [];
  let target = 0;
  for (const lane of format.lanes) {
    const place = packingOf(format).carried.find((carried) => carried.lane === lane);
    for (let bit = 0; place && bit < lane.slots.length; bit++) {
      const [{ plane, shift }, half] = [place, (target + bit) >> 5];
      const up = target - 32 * half - shift;
      let move = moves.find((other) => other.plane === plane && other.half === half && other.up === up);
      if (!move) moves.push((move = { plane, half, up, mask: 0 }));
      move.mask |= 1 << (shift + bit);
    }
    target += lane.slots.length;
  }
  return moves;
}

/** The first move into a half brings its `idle` bits, and does not read the words: a new page would fault twice. */
function applyMove(words: Uint32Array, source: Uint32Array, { half, up, mask }: Move, idle?: number): void {
  const [left, right] = [Math.max(up, 0), Math.max(-up, 0)];
  for (let n = 0, at = half; n < source.length; n++, at += 2)
    words[at] = (idle ?? words[at]) | (((source[n] & mask) >>> right) << left);
}

/** All the words of a block. */
export function timedWords({ idleWord }: TimedLink, { format, planes }: WordBlock): Uint32Array {
  const words = new Uint32Array(2 * planes[0].length);
  const moves = movesOf(format);
  idleWord.forEach((idle, half) => {
    const own = moves.filter((move) => move.half === half);
    const carried = own.reduce((bits, { up, mask }) => bits | (up < 0 ? mask >>> -up : mask << up), 0);
    own.forEach((move, index) =>
      applyMove(words, planes[move.plane], move, index === 0 ? idle & ~carried : undefined),
    );
    if (own.length === 0 && idle !== 0) for (let at = half; at < words.length; at += 2) words[at] = idle;
  });
  return words;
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
