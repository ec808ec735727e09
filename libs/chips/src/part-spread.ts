import type { RandomSource } from '@scantwin/kernels';

// Parts differ, and each has about the typical part's flaws: none is drawn perfect.

const MIN_SHARE = 0.7;

/** A flaw's size as a share of its typical figure, with either sign. */
export function signedShare(random: RandomSource): number {
  const draw = random.uniform(-1, 1, 1);
  return (draw < 0 ? -1 : 1) * (MIN_SHARE + (1 - MIN_SHARE) * Math.abs(draw));
}

/** Each channel's error as a share of a typical mismatch. The highest and the lowest are most of that mismatch apart. */
export function spreadShares(random: RandomSource, channels: number): number[] {
  const draws = Array.from({ length: channels }, (_, channel) => random.uniform(0, 1, 2 + channel));
  const [min, max] = [Math.min(...draws), Math.max(...draws)];
  const span = Math.abs(signedShare(random));
  return draws.map((draw) => span * ((draw - min) / (max - min || 1) - 0.5));
}
