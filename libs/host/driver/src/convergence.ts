import type { Hardware } from '@scantwin/chips';
import type { ReceivedLine } from '@scantwin/link';

/** The mean codes of one input in each line that the host saw. */
export interface Levels {
  readonly black: number[];
  readonly active: number[];
}

/** Enough of a line's pixels for a steady mean. */
const MAX_PIXELS = 256;

function mean(codes: Uint16Array): number {
  if (codes.length === 0) return 0;
  const step = Math.ceil(codes.length / MAX_PIXELS) | 1;
  let sum = 0;
  for (let pixel = 0; pixel < codes.length; pixel += step) sum += codes[pixel];
  return sum / Math.ceil(codes.length / step);
}

/** A calibration as it shows on the link. */
export class Convergence {
  readonly byInput = new Map<string, Levels>();

  constructor(private readonly hardware: Hardware) {}

  add(inputs: readonly string[], { codes }: ReceivedLine): void {
    const { dummyPixels, blackPixels, activePixels, taps } = this.hardware.sensor;
    const firstActive = dummyPixels + blackPixels;
    inputs.forEach((input, row) => {
      const levels = this.byInput.get(input) ?? { black: [], active: [] };
      this.byInput.set(input, levels);
      levels.black.push(mean(codes[row].subarray(dummyPixels, firstActive)));
      levels.active.push(mean(codes[row].subarray(firstActive, firstActive + activePixels / taps)));
    });
  }
}
