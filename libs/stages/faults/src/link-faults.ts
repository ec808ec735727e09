import { RandomSource } from '@scantwin/kernels';
import { type CarriedLane, packingOf, type WordBlock, wordsIn } from '@scantwin/link';
import type { ArmedFault } from './catalogue';

export const silencesLink = ({ fault }: ArmedFault): boolean =>
  fault.kind === 'lost-clock' || fault.kind === 'dropped-line';

/** One lane's bits in one line. */
class LaneBits {
  readonly slots: number;
  private readonly mask: number;

  constructor(
    private readonly words: Uint32Array,
    private readonly place: CarriedLane,
  ) {
    this.slots = place.lane.slots.length;
    this.mask = 2 ** this.slots - 1;
  }

  get length(): number {
    return this.words.length;
  }

  at(word: number): number {
    return (this.words[word] >>> this.place.shift) & this.mask;
  }

  set(word: number, value: number): void {
    this.words[word] =
      (this.words[word] & ~(this.mask << this.place.shift)) | ((value & this.mask) << this.place.shift);
  }

  /** Each word gets the end of the one before it. */
  delay(bits: number): void {
    const late = bits % this.slots;
    for (let word = this.length - 1; word >= 0 && late > 0; word--) {
      this.set(word, (this.at(Math.max(word - 1, 0)) << (this.slots - late)) | (this.at(word) >>> late));
    }
  }

  /** The gaps between errors are geometric, so only the errors cost time. */
  flipAtRandom(rate: number, random: RandomSource): void {
    // This is 0 for a rate under about 1e-16, at which no line has an error.
    const logOfIntact = Math.log(1 - rate);
    for (let bit = -1, draw = 0; logOfIntact < 0; draw++) {
      bit += 1 + Math.floor(Math.log(1 - random.uniform(0, 1, draw)) / logOfIntact);
      const word = Math.floor(bit / this.slots);
      if (word >= this.length) return;
      this.set(word, this.at(word) ^ (1 << (bit % this.slots)));
    }
  }
}

function disturbLine(
  { fault, serial }: ArmedFault,
  lanes: ReadonlyMap<string, LaneBits>,
  seed: number,
  line: number,
): void {
  const names = [...lanes.keys()];
  const chosen = (new RandomSource(seed, `fault ${serial}`).bits() >>> 0) % names.length;
  const laneOf = (name: string | undefined, next = 0): LaneBits | undefined =>
    lanes.get(name?.toUpperCase() ?? names[(chosen + next) % names.length]);
  if (fault.kind === 'bit-errors') {
    for (const [name, lane] of lanes)
      lane.flipAtRandom(fault.rate ?? 0, new RandomSource(seed, `fault ${serial} ${name} ${line}`));
  } else if (fault.kind === 'stuck-lane') {
    const lane = laneOf(fault.lane);
    for (let word = 0; lane && word < lane.length; word++) lane.set(word, fault.level ? -1 : 0);
  } else if (fault.kind === 'swapped-lanes') {
    // The seed must not choose the lane that the fault names, or nothing would be swapped.
    const first = laneOf(fault.lane, fault.other?.toUpperCase() === names[chosen] ? 1 : 0);
    const second = laneOf(fault.other, laneOf(undefined, 1) === first ? 0 : 1);
    for (let word = 0; first && second && word < first.length; word++) {
      const kept = first.at(word);
      first.set(word, second.at(word));
      second.set(word, kept);
    }
  } else if (fault.kind === 'bit-slip') {
    for (const lane of fault.lane === undefined ? lanes.values() : [laneOf(fault.lane)])
      lane?.delay(fault.bits ?? 1);
  } else if (fault.kind === 'pll-unlock') {
    const slip = new RandomSource(seed, `fault ${serial}`).bits(line) >>> 1;
    for (const lane of lanes.values()) lane.delay(1 + (slip % Math.max(lane.slots - 1, 1)));
  }
}

/** Does to a block's lane words, in place, what the faults that are active do on the cable. */
export function disturbWords(
  faults: readonly ArmedFault[],
  seed: number,
  { start, lines, format, planes }: WordBlock,
): void {
  if (faults.length === 0) return;
  const { carried } = packingOf(format);
  let offset = 0;
  lines.forEach((shape, index) => {
    const end = offset + wordsIn(shape, format);
    const lanes = new Map(
      carried.map((place) => [
        place.lane.name,
        new LaneBits(planes[place.plane].subarray(offset, end), place),
      ]),
    );
    if (lanes.size > 0) for (const armed of faults) disturbLine(armed, lanes, seed, start.line + index);
    offset = end;
  });
}
