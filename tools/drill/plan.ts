import { createHash } from 'node:crypto';

const VICTIMS = [
  'scan-worker-1',
  'scan-worker-2',
  'timing-generator',
  'analog-front-end',
  'calibration-controller',
  'lvds-link',
  'scan-api',
  'redis',
] as const;

/** The drill's `SCANTWIN_STALL_SECONDS`. A frozen peer is given up after half of it. */
export const STALL_MS = 4000;

export interface Strike {
  readonly kind: 'kill' | 'freeze';
  readonly victim: (typeof VICTIMS)[number];
  /** The moment is `delayMs` after this job's submission begins, so a slow machine gets the same drill. */
  readonly job: number;
  readonly delayMs: number;
  readonly downMs: number;
}

/** From 0 up to 1. */
const draw = (...key: (string | number)[]): number =>
  createHash('sha256').update(key.join()).digest().readUInt32LE() / 2 ** 32;

/** In each round every process is killed once and frozen once, in a seeded order. */
export function planStrikes(seed: number, jobs: number, rounds: number): Strike[] {
  const all = (['kill', 'freeze'] as const).flatMap((kind) => VICTIMS.map((victim) => ({ kind, victim })));
  const order = Array.from({ length: rounds }, (_, round) =>
    all.toSorted((a, b) => draw(seed, round, a.kind, a.victim) - draw(seed, round, b.kind, b.victim)),
  ).flat();
  return order.map((strike, index) => {
    const share = draw(seed, index, 'down');
    return {
      ...strike,
      job: Math.floor(((index + draw(seed, index, 'job')) * jobs) / order.length),
      delayMs: Math.floor(300 * draw(seed, index, 'delay')),
      downMs: Math.floor(strike.kind === 'kill' ? 500 * share : STALL_MS * (0.75 + share / 2)),
    };
  });
}
