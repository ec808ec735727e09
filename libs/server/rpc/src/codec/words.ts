import { crc32 as zlibCrc32 } from 'node:zlib';
import { foldingCrc32, type Workspace } from '@scantwin/kernels';
import { type LinkFormat, packingOf, type Scrambler, type WordBlock, wordsIn } from '@scantwin/link';
import type * as Wire from '../generated/messages';
import type { RingReader } from '../ring/reader';
import type { RingWriter } from '../ring/writer';
import { bytesOf } from './blocks';
import { damaged } from './damaged';
import { checkFormat } from './format-check';

export function formatToWire(format: LinkFormat): Wire.LinkFormat {
  const { inputs, wordsPerPixel, streams, lanes, scrambler, marker } = format;
  const { carried } = packingOf(format);
  return {
    inputs: [...inputs],
    wordsPerPixel,
    streams: streams.map((stream) => ({ ...stream, rows: [...stream.rows] })),
    lanes: lanes.map((lane) => ({
      ...carried.find((place) => place.lane === lane),
      ...lane,
      slots: [...lane.slots],
    })),
    scrambler: scrambler && {
      ...scrambler,
      keyBit: scrambler.kind === 'key-bit' ? scrambler.bit : undefined,
    },
    marker,
  };
}

function noSequence(): never {
  throw damaged('its scrambler has no sequence');
}

const scramblerFromWire = ({ mask, lfsr, keyBit, dropsData }: Wire.Scrambler__Output): Scrambler =>
  keyBit === undefined
    ? { kind: 'sequence', mask, dropsData, lfsr: lfsr ?? noSequence() }
    : { kind: 'key-bit', mask, bit: keyBit, lfsr: lfsr ?? undefined };

export const formatFromWire = ({
  inputs,
  wordsPerPixel,
  streams,
  lanes,
  scrambler,
  marker,
}: Wire.LinkFormat__Output): LinkFormat =>
  checkFormat({
    inputs,
    wordsPerPixel,
    streams,
    lanes: lanes.map(({ name, slots, pins }) => ({ name, slots, pins })),
    scrambler: scrambler ? scramblerFromWire(scrambler) : undefined,
    marker: marker ?? undefined,
  });

/** Words go through the kernels in pieces that stay in the cache. */
const PIECE_WORDS = 4096;

const bytesPerWordOf = (format: LinkFormat): number[] =>
  packingOf(format).planeBits.map((bits) => Math.max(2, Math.ceil(bits / 8)));

export const bytesPerSample = (format: LinkFormat): number =>
  (bytesPerWordOf(format).reduce((sum, size) => sum + size) * format.wordsPerPixel) / format.inputs.length;

const crc32 = foldingCrc32(zlibCrc32);

export const checksumOf = (planes: readonly { words?: unknown }[]): number =>
  planes.reduce((crc, { words }) => crc32(words as Buffer, crc), 0);

export type WireBlock = Wire.WordBlock & { planes: Wire.Plane[] };

const WHOLE_WORD_BYTES = Uint32Array.BYTES_PER_ELEMENT;

/** Views of the block's own words. In a ring, their spare bytes cost less than packing and unpacking would. */
export const toUnpackedWire = ({ start, lines, planes }: WordBlock, sequence: number): WireBlock => ({
  sequence,
  start,
  lines: [...lines],
  planes: planes.map((plane) => ({ bytesPerWord: WHOLE_WORD_BYTES, words: bytesOf(plane) })),
});

/** Moves the words into the ring, if it takes them. */
export async function intoRing(wire: WireBlock, ring: RingWriter): Promise<WireBlock> {
  const note = await ring.put(wire.planes.map(({ words }) => words as Buffer));
  const planes = note?.length ? wire.planes.map(({ bytesPerWord }) => ({ bytesPerWord })) : wire.planes;
  return { ...wire, ring: note, planes };
}

/** The block as it would have come with no ring. */
export function outOfRing(wire: Wire.WordBlock__Output, ring: RingReader): Wire.WordBlock__Output {
  const bytes = ring.take(wire.ring);
  if (!bytes) return wire;
  const count = bytes.length / wire.planes.reduce((sum, { bytesPerWord }) => sum + bytesPerWord, 0);
  let end = 0;
  const planes = wire.planes.map(({ bytesPerWord }) => {
    const start = end;
    end += count * bytesPerWord;
    return { bytesPerWord, words: bytes.subarray(start, end) };
  });
  return { ...wire, planes };
}

export function toWire(block: WordBlock, sequence: number, { kernels, memory }: Workspace): WireBlock {
  const arena = kernels.arena.reset();
  const [words, packed] = [arena.row(Uint32Array, PIECE_WORDS), arena.row(Uint8Array, 4 * PIECE_WORDS)];
  const sizes = bytesPerWordOf(block.format);
  const out = memory.bytes(block.planes[0].length * sizes.reduce((sum, size) => sum + size));
  let end = 0;
  const planes = block.planes.map((plane, index) => {
    const [bytesPerWord, start] = [sizes[index], end];
    for (let at = 0; at < plane.length; at += PIECE_WORDS) {
      const piece = plane.subarray(at, at + PIECE_WORDS);
      words.set(piece);
      kernels.pack(packed, words, piece.length, bytesPerWord);
      out.set(packed.subarray(0, piece.length * bytesPerWord), end);
      end += piece.length * bytesPerWord;
    }
    return { bytesPerWord, words: bytesOf(out.subarray(start, end)) };
  });
  return { sequence, start: block.start, lines: [...block.lines], planes };
}

export function fromWire(
  wire: Wire.WordBlock__Output,
  format: LinkFormat,
  { kernels, memory }: Workspace,
): WordBlock {
  const { start, lines } = wire;
  const count = lines.reduce((sum, line) => sum + wordsIn(line, format), 0);
  const isUnpacked = wire.planes.every(({ bytesPerWord }) => bytesPerWord === WHOLE_WORD_BYTES);
  const sizes = bytesPerWordOf(format).map((size) => (isUnpacked ? WHOLE_WORD_BYTES : size));
  const isWhole =
    wire.planes.length === sizes.length &&
    wire.planes.every(({ words }, index) => words.length === count * sizes[index]);
  if (!start || count === 0 || !isWhole) throw damaged(`its planes do not hold ${count} words each`);
  if (isUnpacked && wire.planes.every(({ words }) => words.byteOffset % WHOLE_WORD_BYTES === 0)) {
    const planes = wire.planes.map(({ words }) => new Uint32Array(words.buffer, words.byteOffset, count));
    return { start, lines, format, planes };
  }
  const arena = kernels.arena.reset();
  const [words, packed] = [arena.row(Uint32Array, PIECE_WORDS), arena.row(Uint8Array, 4 * PIECE_WORDS)];
  const out = memory.words(count * sizes.length);
  const planes = wire.planes.map((plane, index) => {
    for (let at = 0; at < count; at += PIECE_WORDS) {
      const length = Math.min(PIECE_WORDS, count - at);
      packed.set(plane.words.subarray(at * sizes[index], (at + length) * sizes[index]));
      kernels.unpack(words, packed, length, sizes[index]);
      out.set(words.subarray(0, length), index * count + at);
    }
    return out.subarray(index * count, (index + 1) * count);
  });
  return { start, lines, format, planes };
}
