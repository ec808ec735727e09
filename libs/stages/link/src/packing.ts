import type { Kernels } from '@scantwin/kernels';
import { HIGH, type Lane, type LinkFormat, PLANE_BITS } from './format';

/** Where a lane's slots lie in the packed lane words. The first sent is the highest. */
export interface CarriedLane {
  readonly lane: Lane;
  readonly plane: number;
  readonly shift: number;
}

interface Move {
  readonly from: number;
  readonly to: number;
  readonly mask: number;
  readonly shift: number;
}

/** How a format's words become lane words: lanes side by side from bit 0, in their order, never across two planes. */
export interface Packing {
  readonly wordPlanes: number;
  /** Lanes that are the same in every word, such as clocks, are not carried. */
  readonly carried: readonly CarriedLane[];
  /** The bits in use in each plane of lane words. */
  readonly planeBits: readonly number[];
  readonly highBits: readonly number[];
  readonly toLanes: readonly Move[];
  readonly fromLanes: readonly Move[];
  /** The lanes are the word's low bits, each in its own place. */
  readonly isInWordOrder: boolean;
}

const planeOf = (bit: number): number => Math.floor(bit / PLANE_BITS);

/** Bits that move between the same planes by the same distance go together. */
function movesOf(pairs: readonly (readonly [source: number, target: number])[]): Move[] {
  const moves = new Map<string, Move>();
  for (const [source, target] of pairs) {
    const move = {
      from: planeOf(source),
      to: planeOf(target),
      shift: (target % PLANE_BITS) - (source % PLANE_BITS),
    };
    const key = `${move.from} ${move.to} ${move.shift}`;
    moves.set(key, { ...move, mask: (moves.get(key)?.mask ?? 0) | (1 << (source % PLANE_BITS)) });
  }
  return [...moves.values()];
}

function derive({ lanes, streams }: LinkFormat): Packing {
  const carried: CarriedLane[] = [];
  const planeBits = [0];
  const highBits = [0];
  const pairs: [number, number][] = [];
  for (const lane of lanes.filter(({ slots }) => slots.some((slot) => slot >= 0))) {
    if (planeBits[planeBits.length - 1] + lane.slots.length > PLANE_BITS) {
      planeBits.push(0);
      highBits.push(0);
    }
    const plane = planeBits.length - 1;
    const shift = planeBits[plane];
    planeBits[plane] += lane.slots.length;
    carried.push({ lane, plane, shift });
    lane.slots.forEach((slot, index) => {
      const place = shift + lane.slots.length - 1 - index;
      if (slot === HIGH) highBits[plane] |= 1 << place;
      if (slot >= 0) pairs.push([slot, plane * PLANE_BITS + place]);
    });
  }
  const wordBits = [...pairs.map(([bit]) => bit), ...streams.map(({ lowBit }) => lowBit)];
  return {
    wordPlanes: planeOf(Math.max(0, ...wordBits)) + 1,
    carried,
    planeBits,
    highBits,
    isInWordOrder:
      planeBits.length === 1 && pairs.length === planeBits[0] && pairs.every(([bit, place]) => bit === place),
    toLanes: movesOf(pairs),
    fromLanes: movesOf(pairs.map(([bit, place]) => [place, bit])),
  };
}

const packings = new WeakMap<LinkFormat, Packing>();

export function packingOf(format: LinkFormat): Packing {
  let packing = packings.get(format);
  if (!packing) packings.set(format, (packing = derive(format)));
  return packing;
}

export function applyMoves(
  kernels: Kernels,
  moves: readonly Move[],
  to: readonly Uint32Array[],
  from: readonly Uint32Array[],
  count: number,
): void {
  for (const move of moves) kernels.moveBits(to[move.to], from[move.from], count, move.mask, move.shift);
}
