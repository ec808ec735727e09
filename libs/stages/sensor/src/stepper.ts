import type { Carriage } from './carriage';
import { type Leg, restingLeg } from './track';

// A stepper follows its steps until they ask too much. It then slips, and makes no more than its pull-in speed.

/** From rest to rest. Negative steps go towards home. */
export interface Move {
  readonly steps: number;
  readonly stepsPerSecond: number;
  /** The ramp at both ends. Without one, the move starts and stops at its full speed. */
  readonly stepsPerSecond2?: number;
}

/** A part of a move, along its direction. */
export interface Phase {
  readonly seconds: number;
  readonly stepsPerSecond: number;
  readonly stepsPerSecond2: number;
}

const phase = (seconds: number, stepsPerSecond: number, stepsPerSecond2 = 0): Phase => ({
  seconds,
  stepsPerSecond,
  stepsPerSecond2,
});

const distanceOf = ({ seconds, stepsPerSecond, stepsPerSecond2 }: Phase): number =>
  (stepsPerSecond + (stepsPerSecond2 * seconds) / 2) * seconds;

const peakSpeed = ({ steps, stepsPerSecond, stepsPerSecond2 }: Move): number =>
  stepsPerSecond2 ? Math.min(stepsPerSecond, Math.sqrt(stepsPerSecond2 * Math.abs(steps))) : stepsPerSecond;

/** What the motor is told to do. */
export function drivenPhases(move: Move): Phase[] {
  const { steps, stepsPerSecond2: ramp } = move;
  const peak = peakSpeed(move);
  if (!ramp) return [phase(Math.abs(steps) / peak, peak)];
  const cruiseSeconds = Math.max(Math.abs(steps) / peak - peak / ramp, 0);
  return [phase(peak / ramp, 0, ramp), phase(cruiseSeconds, peak), phase(peak / ramp, peak, -ramp)];
}

export const moveSeconds = (move: Move): number =>
  move.steps === 0 ? 0 : drivenPhases(move).reduce((sum, { seconds }) => sum + seconds, 0);

/** To rest as soon as the motor can, in a whole step. `fromSteps` and the speed are along the direction of travel. */
export function brakingPhase(motor: Carriage, fromSteps: number, stepsPerSecond: number): Phase {
  if (stepsPerSecond <= motor.pullInStepsPerSecond) return phase(0, 0);
  const steps = Math.ceil(fromSteps + stepsPerSecond ** 2 / (2 * motor.maxStepsPerSecond2)) - fromSteps;
  return phase((2 * steps) / stepsPerSecond, stepsPerSecond, -(stepsPerSecond ** 2) / (2 * steps));
}

export type Overdrive = 'start' | 'ramp' | 'speed';

/** What the motor does. `slip` says why it loses steps, and how long into the move that begins. */
export function followedPhases(
  motor: Carriage,
  move: Move,
): { phases: Phase[]; slip?: { cause: Overdrive; afterSeconds: number } } {
  const { pullInStepsPerSecond: pullIn, maxStepsPerSecond, maxStepsPerSecond2 } = motor;
  const ramp = move.stepsPerSecond2 || Infinity;
  const cause = ramp === Infinity ? 'start' : ramp > maxStepsPerSecond2 ? 'ramp' : 'speed';
  const limit = cause === 'speed' ? maxStepsPerSecond : pullIn;
  if (peakSpeed(move) <= limit) return { phases: drivenPhases(move) };
  const up = ramp === Infinity ? phase(0, 0) : phase(limit / ramp, 0, ramp);
  const down = ramp === Infinity ? phase(0, 0) : phase(pullIn / ramp, pullIn, -ramp);
  const slipSeconds = moveSeconds(move) - up.seconds - down.seconds;
  const rampSteps = distanceOf(up) + distanceOf(down);
  const madeSteps = Math.ceil(rampSteps + pullIn * slipSeconds);
  if (madeSteps >= Math.abs(move.steps)) return { phases: drivenPhases(move) };
  return {
    phases: [up, phase(slipSeconds, (madeSteps - rampSteps) / slipSeconds), down],
    slip: { cause, afterSeconds: up.seconds },
  };
}

/** The legs of some phases, and the rest after them. If the carriage meets `stopSteps` on the way, it stays there. */
export function legsOf(
  start: Pick<Leg, 'fromSeconds' | 'fromSteps'>,
  direction: number,
  phases: readonly Phase[],
  stopSteps = direction * Infinity,
): { legs: Leg[]; hitSeconds?: number } {
  const legs: Leg[] = [];
  let { fromSeconds, fromSteps } = start;
  let hitSeconds: number | undefined;
  for (const part of phases.filter(({ seconds }) => seconds > 0)) {
    const { seconds, stepsPerSecond: speed, stepsPerSecond2: ramp } = part;
    const freeSteps = Math.max(direction * (stopSteps - fromSteps), 0);
    if (hitSeconds === undefined) {
      legs.push({
        fromSeconds,
        fromSteps,
        stepsPerSecond: direction * speed + 0,
        stepsPerSecond2: direction * ramp + 0,
      });
      const hits = distanceOf(part) > freeSteps + 1e-6;
      fromSteps += direction * (hits ? freeSteps : distanceOf(part));
      if (hits) {
        const meanSpeed = (speed + Math.sqrt(speed ** 2 + 2 * ramp * freeSteps)) / 2;
        hitSeconds = fromSeconds + (freeSteps > 0 ? freeSteps / meanSpeed : 0);
        legs.push(restingLeg(hitSeconds, fromSteps));
      }
    }
    fromSeconds += seconds;
  }
  // Adding 0 turns −0, which a snapshot cannot hold, into 0.
  return { legs: [...legs, restingLeg(fromSeconds, Math.round(fromSteps) + 0)], hitSeconds };
}

/** The rotor under single steps. */
export interface Rotor {
  /** The time of the latest step. */
  readonly atSeconds: number;
  readonly stepsPerSecond: number;
  /** How far it then trailed the steps. */
  readonly lagSteps: number;
}

export const restingRotor: Rotor = { atSeconds: 0, stepsPerSecond: 0, lagSteps: 0 };

/** The rotor hangs on its field as on a spring, so a host's uneven steps do no harm until it trails by this many. */
const MAX_LAG_STEPS = 4;

/** One pulse on STEP. `direction` is 1 or −1. */
export function stepRotor(
  motor: Carriage,
  rotor: Rotor,
  atSeconds: number,
  direction: number,
): { rotor: Rotor; slip?: Overdrive } {
  const { pullInStepsPerSecond: pullIn, maxStepsPerSecond, maxStepsPerSecond2 } = motor;
  const seconds = atSeconds - rotor.atSeconds;
  const change = maxStepsPerSecond2 * seconds;
  const slipped = (slip: Overdrive, lagSteps: number): ReturnType<typeof stepRotor> => ({
    rotor: { atSeconds, stepsPerSecond: 0, lagSteps },
    slip,
  });
  const speed = direction * rotor.stepsPerSecond;
  if (-speed - change > pullIn) return slipped('ramp', 0);
  // A rotor that has not yet locked on to the steps cannot be accelerated by them.
  const reachable =
    speed >= pullIn / 2 ? Math.min(Math.max(speed, pullIn) + change, maxStepsPerSecond) : pullIn;
  const lagSteps = Math.max(rotor.lagSteps - reachable * seconds, 0);
  if (lagSteps + 1 > MAX_LAG_STEPS)
    return slipped(speed < pullIn / 2 ? 'start' : reachable < maxStepsPerSecond ? 'ramp' : 'speed', lagSteps);
  const isBehind = lagSteps > 1e-3;
  const caughtUp = Math.max(seconds > 0 ? rotor.lagSteps / seconds : 0, speed - change, 0);
  const next = isBehind ? (speed >= pullIn / 2 ? reachable : 0) : caughtUp;
  return { rotor: { atSeconds, stepsPerSecond: direction * next + 0, lagSteps: lagSteps + 1 } };
}
