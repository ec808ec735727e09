import type { Plan, TimedLine } from '@scantwin/board';
import { packingOf, type WordBlock, wordsIn } from '@scantwin/link';
import { startOfBoard } from '@scantwin/timing';

/** A line as it stands on the pins, with its lanes side by side, in the form that the receiver takes. */
export function blockOf({ words, periodWords }: TimedLine, { decoder, timing }: Plan): WordBlock {
  const { format } = decoder.link();
  const { carried, planeBits } = packingOf(format);
  const planes = planeBits.map(() => new Uint32Array(periodWords));
  let lowBit = 0;
  for (const lane of format.lanes) {
    const place = carried.find((candidate) => candidate.lane === lane);
    const [half, shift, mask] = [lowBit >> 5, lowBit & 31, 2 ** lane.slots.length - 1];
    const crossesHalves = shift + lane.slots.length > 32;
    for (let n = 0; place && n < periodWords; n++) {
      const value = (words[2 * n + half] >>> shift) | (crossesHalves ? words[2 * n + 1] << (32 - shift) : 0);
      planes[place.plane][n] |= (value & mask) << place.shift;
    }
    lowBit += lane.slots.length;
  }
  const shape = timing.sequence.find((line) => wordsIn(line, format) === periodWords) ?? timing.sequence[0];
  return { start: startOfBoard, lines: [shape], format, planes };
}
