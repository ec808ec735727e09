/** Motion at a constant acceleration, until the next leg begins. Steps count from home. */
export interface Leg {
  readonly fromSeconds: number;
  readonly fromSteps: number;
  readonly stepsPerSecond: number;
  readonly stepsPerSecond2: number;
}

/** Where the carriage is at any board time. Its last leg is at rest, and before its first the carriage stood there. */
export type Track = readonly Leg[];

export const restingLeg = (fromSeconds: number, fromSteps: number): Leg => ({
  fromSeconds,
  fromSteps,
  stepsPerSecond: 0,
  stepsPerSecond2: 0,
});

export const lastLeg = (track: Track): Leg => track[track.length - 1];

function legIndexAt(track: Track, seconds: number): number {
  let index = track.length - 1;
  while (index > 0 && track[index].fromSeconds > seconds) index--;
  return index;
}

export function legAt(track: Track, seconds: number): { leg: Leg; untilSeconds: number } {
  const index = legIndexAt(track, seconds);
  return { leg: track[index], untilSeconds: track.at(index + 1)?.fromSeconds ?? Infinity };
}

function stepsOn({ fromSeconds, fromSteps, stepsPerSecond, stepsPerSecond2 }: Leg, seconds: number): number {
  const elapsed = Math.max(seconds - fromSeconds, 0);
  return fromSteps + (stepsPerSecond + (stepsPerSecond2 * elapsed) / 2) * elapsed;
}

export const stepsAt = (track: Track, seconds: number): number =>
  stepsOn(track[legIndexAt(track, seconds)], seconds);

export function speedAt(track: Track, seconds: number): number {
  const { fromSeconds, stepsPerSecond, stepsPerSecond2 } = track[legIndexAt(track, seconds)];
  return stepsPerSecond + stepsPerSecond2 * Math.max(seconds - fromSeconds, 0);
}

/** The track without the legs that had ended by then. */
export const trackFrom = (track: Track, seconds: number): Track => track.slice(legIndexAt(track, seconds));

/** A time in which the carriage moves evenly. */
export interface Travel {
  readonly seconds: number;
  readonly fromSteps: number;
  readonly toSteps: number;
}

/** A ramp is cut into even parts that stray no further than this from it. */
const RAMP_TOLERANCE_STEPS = 1 / 64;
const MAX_RAMP_PARTS = 64;

/** The carriage's travel in an interval of board time. */
export function travelsIn(track: Track, fromSeconds: number, seconds: number): Travel[] {
  const travels: Travel[] = [];
  for (let index = legIndexAt(track, fromSeconds), done = 0; done < seconds; index++) {
    const leg = track[index];
    const end = Math.min((track.at(index + 1)?.fromSeconds ?? Infinity) - fromSeconds, seconds);
    if (end <= done) continue;
    // A parabola strays from its chord by a × t² / 8.
    const needed = (end - done) * Math.sqrt(Math.abs(leg.stepsPerSecond2) / (8 * RAMP_TOLERANCE_STEPS));
    const parts = Math.min(Math.floor(needed) + 1, MAX_RAMP_PARTS);
    const partSeconds = (end - done) / parts;
    for (let part = 0; part < parts; part++) {
      const start = fromSeconds + done + part * partSeconds;
      travels.push({
        seconds: partSeconds,
        fromSteps: stepsOn(leg, start),
        toSteps: stepsOn(leg, start + partSeconds),
      });
    }
    done = end;
  }
  return travels;
}
