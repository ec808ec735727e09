import type { AdcSettings } from './settings';

function extremes(bow: number, twist: number): [number, number] {
  // Where the slope of (1 − u²)(bow + twist·u) is zero.
  const root = Math.sqrt(bow * bow + 3 * twist * twist);
  const at = (u: number): number => (1 - u * u) * (bow + twist * u);
  return [at((root - bow) / (3 * twist)), at((-root - bow) / (3 * twist))];
}

/** The S-shaped INL curve that reaches a datasheet's two figures, one above zero and one below. */
export function inlShape(highestLsb: number, lowestLsb: number): Pick<AdcSettings, 'bowLsb' | 'twistLsb'> {
  let [low, high] = [-1, 1];
  for (let round = 0; round < 30; round++) {
    const [top, bottom] = extremes((low + high) / 2, 1);
    if (top * -lowestLsb > highestLsb * -bottom) high = (low + high) / 2;
    else low = (low + high) / 2;
  }
  const twistLsb = highestLsb / extremes(low, 1)[0];
  return { bowLsb: low * twistLsb, twistLsb };
}
