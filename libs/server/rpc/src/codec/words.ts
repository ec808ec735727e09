import { crc32 } from 'node:zlib';
import type { Workspace } from '@scantwin/kernels';
import { type LinkFormat, packingOf, type Scrambler, type WordBlock, wordsIn } from '@scantwin/link';
import type * as Wire from '../generated/messages';
import { bytesOf, damaged } from './blocks';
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

export const checksumOf = (planes: readonly { words?: unknown }[]): number =>
  planes.reduce((crc, { words }) => crc32(words as Buffer, crc), 0);

export function toWire(
  block: WordBlock,
  sequence: number,
  { kernels, memory }: Workspace,
): Wire.WordBlock & { planes: Wire.Plane[] } {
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
  const sizes = bytesPerWordOf(format);
  const isWhole =
    wire.planes.length === sizes.length &&
    wire.planes.every(({ words }, index) => words.length === count * sizes[index]);
  if (!start || count === 0 || !isWhole) throw damaged(`its planes do not hold ${count} words each`);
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
