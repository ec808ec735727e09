import { initialTravelState, type TravelState } from '@scantwin/checks';
import { type Carriage, restingLeg, restingRotor, type Rotor, stepsOfMm, type Track } from '@scantwin/sensor';
import { checkRange } from './actions';

export const MISHAP_CAUSES = ['start', 'ramp', 'speed', 'near-stop', 'far-stop'] as const;

/** What a move will run into, unless it is stopped first. */
export interface Mishap {
  readonly atSeconds: number;
  readonly cause: (typeof MISHAP_CAUSES)[number];
}

export interface MotionState {
  /** Where the carriage was, as far back as the sensor holds light, and where it will be. */
  readonly track: Track;
  /** The steps that the host sends, counted from power-up. */
  readonly driven: Track;
  readonly mishaps: readonly Mishap[];
  readonly rotor: Rotor;
  readonly isStepHigh: boolean;
  readonly isDirHigh: boolean;
  readonly travel: TravelState;
}

export const motionAtPowerUp = (carriage: Carriage): MotionState => ({
  track: [restingLeg(0, stepsOfMm(carriage, carriage.startMm))],
  driven: [restingLeg(0, 0)],
  mishaps: [],
  rotor: restingRotor,
  isStepHigh: false,
  isDirHigh: false,
  travel: initialTravelState,
});

/** Past so many legs in the light that the sensor holds, the oldest two count as one. */
export const MAX_PAST_LEGS = 256;
export const MAX_PLANNED_LEGS = 256;

/** For a track from outside. */
export function checkTrack(track: Track): void {
  checkRange(
    "the number of legs in the carriage's track",
    track.length,
    1,
    2 * (MAX_PAST_LEGS + MAX_PLANNED_LEGS),
  );
  track.forEach(({ fromSeconds, fromSteps, stepsPerSecond, stepsPerSecond2 }, index) => {
    checkRange("a leg's start", fromSeconds, index > 0 ? track[index - 1].fromSeconds : 0, 1e16, 'real');
    for (const value of [fromSteps, stepsPerSecond, stepsPerSecond2])
      checkRange("a leg's position, speed or ramp", value, -1e18, 1e18, 'real');
  });
}
