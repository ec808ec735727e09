import { appliedLsb, isAtEnd, type SteppedKnob, turned, type Writes } from './knob';

export interface BlackSettings {
  readonly targetLsb: number;
  /** The share of the error that each DAC takes out in a line. A digital scaling of 0 means one code a line. */
  readonly analogScaling: number;
  readonly digitalScaling: number;
}

/** The DACs that set the black level of a channel's pixels, or of its even or odd ones. */
export interface OffsetDacs {
  readonly pixels: 'all' | 'even' | 'odd';
  readonly analog: SteppedKnob;
  readonly digital?: SteppedKnob;
}

export interface BlackStep {
  readonly isDigitalPhase: boolean;
  /** `clipped` means that the level is off the end of the ADC's range, and so unknown. */
  readonly status: 'met' | 'converging' | 'clipped' | 'out-of-reach';
  /** The errors of the latest lines since the level was last clipped, oldest first. */
  readonly errorsLsb?: readonly number[];
}

/** A level this near the end of the ADC's range counts as clipped. */
const CLIP_MARGIN_LSB = 2;
/** The finest step worth chasing: a smaller error than twice this is within the noise of a short average. */
const MIN_STEP_LSB = 32;
/** A noisy sensor takes single lines outside that band, so the mean error of this many counts too. */
const AVERAGED_LINES = 8;

function steps(errorLsb: number, stepLsb: number, scaling: number): number {
  if (Math.abs(errorLsb) <= stepLsb / 2) return 0;
  return Math.sign(errorLsb) * Math.max(1, Math.round((Math.abs(errorLsb) / stepLsb) * scaling));
}

/** One line of the black loop: the analog DAC until it can do no better, then the digital one. */
export function stepBlack(
  { targetLsb, analogScaling, digitalScaling }: BlackSettings,
  { analog, digital }: OffsetDacs,
  topLsb: number,
  before: BlackStep | undefined,
  blackLsb: number,
  writes: Writes,
): BlackStep {
  const errorLsb = targetLsb - blackLsb;
  const digitalLsb = appliedLsb(digital);
  const isLow = blackLsb <= Math.max(0, digitalLsb) + CLIP_MARGIN_LSB && targetLsb > CLIP_MARGIN_LSB;
  const isHigh = blackLsb >= topLsb + Math.min(0, digitalLsb) - CLIP_MARGIN_LSB;
  if (isLow && digital && digitalLsb > 0) {
    // A digital offset left from an earlier run lifts the clipped level, perhaps above the target, so it is wound back.
    writes[digital.field] = turned(digital, steps(-digitalLsb, digital.stepLsb, digitalScaling));
    if (errorLsb <= 0) return { isDigitalPhase: false, status: 'clipped' };
  }
  if (isLow || isHigh) {
    // The error is at least what was seen, so step as if the gain were low.
    const sign = isLow ? 1 : -1;
    const minErrorLsb = isLow ? targetLsb : -errorLsb;
    writes[analog.field] = turned(
      analog,
      steps(
        sign * minErrorLsb,
        isLow ? Math.min(analog.stepLsb, MIN_STEP_LSB) : analog.stepLsb,
        analogScaling,
      ),
    );
    return { isDigitalPhase: false, status: isAtEnd(analog, sign) ? 'out-of-reach' : 'clipped' };
  }

  const bandLsb = 2 * Math.max(analog.stepLsb, MIN_STEP_LSB);
  const isNear = Math.abs(errorLsb) <= bandLsb;
  const wasDigitalPhase = before?.isDigitalPhase ?? false;
  const analogSteps = isAtEnd(analog, errorLsb) ? 0 : steps(errorLsb, analog.stepLsb, analogScaling);
  const isDigitalPhase =
    digital !== undefined &&
    (analogSteps === 0 || (wasDigitalPhase && isNear && !isAtEnd(digital, errorLsb)));
  if (isDigitalPhase)
    writes[digital.field] = turned(digital, steps(errorLsb, digital.stepLsb, digitalScaling));
  else writes[analog.field] = turned(analog, analogSteps);
  const isStuck = isAtEnd(analog, errorLsb) && (!digital || isAtEnd(digital, errorLsb));
  const errorsLsb = [...(before?.errorsLsb ?? []), errorLsb].slice(-AVERAGED_LINES);
  const isNearOnAverage =
    errorsLsb.length === AVERAGED_LINES &&
    Math.abs(errorsLsb.reduce((sum, error) => sum + error)) <= AVERAGED_LINES * bandLsb;
  const status = isNear ? 'met' : isStuck ? 'out-of-reach' : isNearOnAverage ? 'met' : 'converging';
  return { isDigitalPhase, status, errorsLsb };
}
