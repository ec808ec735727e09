import type { WordBlock } from './encode';
import { HIGH } from './format';
import { packingOf } from './packing';

/** What each lane carries in words `from` to `to` of a block: one number a word, the first-sent bit highest. */
export function laneValues(
  { format, planes }: WordBlock,
  from = 0,
  to = planes[0].length,
): Record<string, Uint32Array> {
  const { carried } = packingOf(format);
  return Object.fromEntries(
    format.lanes.map((lane) => {
      const place = carried.find((candidate) => candidate.lane === lane);
      if (!place) {
        const value = lane.slots.reduce((bits, slot) => 2 * bits + (slot === HIGH ? 1 : 0), 0);
        return [lane.name, new Uint32Array(to - from).fill(value)];
      }
      const mask = 2 ** lane.slots.length - 1;
      return [lane.name, planes[place.plane].subarray(from, to).map((word) => (word >>> place.shift) & mask)];
    }),
  );
}
