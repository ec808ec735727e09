import { type Diagnostic, diagnostic, InputError } from '@scantwin/diagnostics';
import {
  brakingPhase,
  type Carriage,
  drivenPhases,
  followedPhases,
  lastLeg,
  type Leg,
  legsOf,
  mmOfSteps,
  type Move,
  type Phase,
  restingLeg,
  restingRotor,
  speedAt,
  stepRotor,
  stepsAt,
  stepsOfMm,
  type Track,
  trackFrom,
} from '@scantwin/sensor';
import type { Level } from '@scantwin/timing';
import type { CarriageStatus } from './actions';
import type { DigitalCore } from './digital-core';
import { MAX_PAST_LEGS, MAX_PLANNED_LEGS, type Mishap, type MotionState } from './motion-state';

/** The board's own input pins, if it has a carriage. A rising edge on STEP makes a step, towards the page if DIR is high. */
export const MOTOR_PINS = ['STEP', 'DIR'] as const;

export const isMotorPin = (name: string): boolean => MOTOR_PINS.some((pin) => pin === name.toUpperCase());

function diagnosticOf(cause: Mishap['cause'], motor: Carriage): Diagnostic {
  const lost = (what: string, advice: string): Diagnostic =>
    diagnostic('steps-lost', `the motor lost steps: ${what}`, { advice });
  switch (cause) {
    case 'start':
      return lost(
        `it was started above its pull-in speed of ${motor.pullInStepsPerSecond} steps a second`,
        'Start at the pull-in speed or below, and ramp up',
      );
    case 'ramp':
      return lost(
        `its speed changed by more than its limit of ${motor.maxStepsPerSecond2} steps a second in a second`,
        'Use a gentler ramp, and ramp down before a change of direction',
      );
    case 'speed':
      return lost(
        `it was driven above its top speed of ${motor.maxStepsPerSecond} steps a second`,
        'Move more slowly, and average lines for a low resolution',
      );
    case 'near-stop':
      return diagnostic('end-stop', `the carriage hit the end stop ${motor.overtravelMm} mm behind home`, {
        advice: 'Read HOME while moving back, and approach it slowly enough to stop in time',
      });
    case 'far-stop':
      return diagnostic(
        'end-stop',
        `the carriage hit the end stop at the far end, ${motor.bedMm} mm from home`,
        {
          advice: 'Find home first, and count the steps from there',
        },
      );
  }
}

/** The carriage and its motor, as the host drives them. */
export class Motion {
  private readonly motor: Carriage;

  constructor(private readonly core: DigitalCore) {
    const { carriage } = core.info.hardware;
    if (!carriage)
      throw new InputError(
        'this board has no carriage: use the preset "flatbed", or give the board file a "carriage" section',
      );
    this.motor = carriage;
  }

  private get now(): number {
    return this.core.state.seconds;
  }

  private get state(): MotionState {
    return this.core.state.motion as MotionState;
  }

  status(): CarriageStatus {
    const { now, state } = this;
    const steps = stepsAt(state.track, now);
    return {
      isHome: Math.round(steps) <= 0,
      // Rounding must not leave a wait of exactly the move's time a hair short.
      isMoving: lastLeg(state.driven).fromSeconds > now + 1e-9,
      steps: Math.round(stepsAt(state.driven, now)) + 0,
      positionMm: mmOfSteps(this.motor, steps),
    };
  }

  /** It begins now, or when the moves before it have ended. */
  move(move: Move): void {
    if (move.steps === 0) return;
    const { now, state } = this;
    if (state.track.filter(({ fromSeconds }) => fromSeconds > now).length > MAX_PLANNED_LEGS)
      throw new InputError('too many moves are waiting: let time pass for them');
    const fromSeconds = Math.max(lastLeg(state.driven).fromSeconds, now);
    const direction = Math.sign(move.steps);
    const { phases, slip } = followedPhases(this.motor, move);
    if (slip) this.expect(slip.cause, fromSeconds + slip.afterSeconds);
    this.drive({ fromSeconds, fromSteps: lastLeg(state.driven).fromSteps }, direction, drivenPhases(move));
    this.follow({ fromSeconds, fromSteps: lastLeg(state.track).fromSteps }, direction, phases);
    this.change({ rotor: restingRotor });
  }

  /** Brakes as hard as the motor allows, and forgets the moves that wait. */
  stop(): void {
    if (!this.status().isMoving) return;
    const { now, state, motor } = this;
    const braking = (track: Track): Parameters<Motion['drive']> => {
      const [fromSteps, speed] = [stepsAt(track, now), speedAt(track, now)];
      const direction = speed < 0 ? -1 : 1;
      const phase = brakingPhase(motor, direction * fromSteps, Math.abs(speed));
      return [{ fromSeconds: now, fromSteps }, direction, [phase]];
    };
    this.change({ mishaps: [] });
    this.drive(...braking(state.driven));
    this.follow(...braking(state.track));
  }

  setPin(name: string, level: Level): void {
    const isHigh = level === 1;
    if (name.toUpperCase() === 'DIR') return this.change({ isDirHigh: isHigh });
    if (isHigh && !this.state.isStepHigh) this.step(this.state.isDirHigh ? 1 : -1);
    this.change({ isStepHigh: isHigh });
  }

  pulsePin(name: string): void {
    for (const level of [0, 1, 0] as const) this.setPin(name, level);
  }

  /** Reports what has gone wrong by now, and forgets the way that the sensor no longer holds any light of. */
  catchUp(): void {
    const { now, state, core } = this;
    const due = state.mishaps.filter(({ atSeconds }) => atSeconds <= now);
    for (const { cause } of due) core.log.add(diagnosticOf(cause, this.motor));
    const { charge } = core.state.sensor;
    const lights = charge ? [charge.gathering, ...charge.emptied].flat() : [];
    const track = [...trackFrom(state.track, Math.min(now, ...lights.map((light) => light.fromSeconds)))];
    while (track.length > MAX_PAST_LEGS && track[MAX_PAST_LEGS].fromSeconds <= now)
      track.splice(0, 2, evenLeg(track[0], track[2]));
    this.change({
      track,
      driven: trackFrom(state.driven, now),
      mishaps: state.mishaps.filter((mishap) => !due.includes(mishap)),
    });
  }

  private step(direction: number): void {
    if (this.status().isMoving)
      throw new InputError('STEP cannot be used while a move is under way: let it end, or stop it');
    const { now, state } = this;
    const { rotor, slip } = stepRotor(this.motor, state.rotor, now, direction);
    const steps = lastLeg(state.track).fromSteps + direction;
    const isBlocked = direction * (steps - this.endStop(direction)) > 0;
    if (slip) this.expect(slip, now);
    else if (isBlocked) this.expect(direction < 0 ? 'near-stop' : 'far-stop', now);
    this.change({
      rotor,
      driven: [restingLeg(now, lastLeg(state.driven).fromSteps + direction)],
      track: slip || isBlocked ? state.track : continued(state.track, [restingLeg(now, steps)]),
    });
  }

  private drive(start: Pick<Leg, 'fromSeconds' | 'fromSteps'>, direction: number, phases: Phase[]): void {
    this.change({ driven: continued(this.state.driven, legsOf(start, direction, phases).legs) });
  }

  private follow(start: Pick<Leg, 'fromSeconds' | 'fromSteps'>, direction: number, phases: Phase[]): void {
    const { legs, hitSeconds } = legsOf(start, direction, phases, this.endStop(direction));
    if (hitSeconds !== undefined) this.expect(direction < 0 ? 'near-stop' : 'far-stop', hitSeconds);
    this.change({ track: continued(this.state.track, legs) });
  }

  /** A page that repeats has no end, and nor has the bed under it. */
  private endStop(direction: number): number {
    const { motor } = this;
    const { input } = this.core.state;
    if (direction < 0) return -stepsOfMm(motor, motor.overtravelMm);
    return input.kind === 'page' && input.repeat ? Infinity : stepsOfMm(motor, motor.bedMm);
  }

  private expect(cause: Mishap['cause'], atSeconds: number): void {
    this.change({ mishaps: [...this.state.mishaps, { atSeconds, cause }] });
  }

  private change(changes: Partial<MotionState>): void {
    this.core.state.motion = { ...this.state, ...changes };
  }
}

const continued = (track: Track, legs: Track): Track => [
  ...track.filter(({ fromSeconds }) => fromSeconds < legs[0].fromSeconds),
  ...legs,
];

/** One leg in place of all those from `first` up to `next`. */
const evenLeg = (first: Leg, next: Leg): Leg => ({
  ...first,
  stepsPerSecond: (next.fromSteps - first.fromSteps) / (next.fromSeconds - first.fromSeconds || 1),
  stepsPerSecond2: 0,
});
