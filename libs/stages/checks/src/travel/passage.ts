import { type Carriage, legAt, type SensorProfile, stepsAt, type Track } from '@scantwin/sensor';

/** The board, as the checks on the carriage's travel see it. */
export interface Flatbed {
  readonly carriage: Carriage;
  readonly sensor: SensorProfile;
  readonly seed: number;
  /** The lines that make one row of the picture: three, if lamps take turns. */
  readonly turns: number;
}

/** Lines that follow one another. */
export interface Lines {
  readonly line: number;
  readonly count: number;
  /** When the first begins. It holds the light of the period before that. */
  readonly atSeconds: number;
  readonly lineSeconds: number;
}

/** Lines that were exposed in one leg of the track. The places are those in the middle of the first and last exposures. */
export interface Passage {
  readonly line: number;
  readonly count: number;
  readonly fromSteps: number;
  readonly toSteps: number;
  /** Under single steps, the carriage rests in every leg. */
  readonly motion: 'rest' | 'even' | 'ramp';
  /** When the leg began, which names it. */
  readonly legSeconds: number;
}

export function* passagesOf(
  track: Track,
  { line, count, atSeconds, lineSeconds }: Lines,
): Generator<Passage> {
  const middle = (n: number): number => atSeconds + (n - 0.5) * lineSeconds;
  for (let done = 0; done < count;) {
    const { leg, untilSeconds } = legAt(track, middle(done));
    const end = Math.min(Math.max(Math.ceil((untilSeconds - middle(0)) / lineSeconds), done + 1), count);
    yield {
      line: line + done,
      count: end - done,
      fromSteps: stepsAt(track, middle(done)),
      toSteps: stepsAt(track, middle(end - 1)),
      motion: leg.stepsPerSecond2 !== 0 ? 'ramp' : leg.stepsPerSecond !== 0 ? 'even' : 'rest',
      legSeconds: leg.fromSeconds,
    };
    done = end;
  }
}
