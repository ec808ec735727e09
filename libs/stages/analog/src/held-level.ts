import { type Diagnostic, diagnostic } from '@scantwin/diagnostics';
import { type LineBias, lightSign } from './bias';
import type { InputPath } from './input-path';
import { type Fold, perfectFold } from './sampling';
import type { AnalogSettings } from './settings';

/** What the sampling amplifier holds for one channel in one line, in volts towards what the chip takes for white. */
export interface HeldLevel extends Omit<Fold, 'resetNoise'> {
  readonly voltsPerPixel: number;
  /** How far the pin rests from the reference that it is compared with; 0 in CDS. */
  readonly restErrorVolts: number;
  readonly noiseVoltsRms: number;
  /** The signals at which the pin reaches a supply rail. */
  readonly lowestVolts: number;
  readonly highestVolts: number;
}

export const perfectlyHeld: HeldLevel = {
  ...perfectFold,
  voltsPerPixel: 0,
  restErrorVolts: 0,
  noiseVoltsRms: 0,
  lowestVolts: -Infinity,
  highestVolts: Infinity,
};

export function heldLevel(
  { sampling, bias, ideal }: AnalogSettings,
  { rig }: InputPath,
  fold: Fold,
  line: LineBias,
  pixels: number,
): HeldLevel {
  const sensorSign = lightSign(rig.sensor.polarity);
  const chipSign = lightSign(sampling.polarity);
  const sign = sensorSign * chipSign;
  const toGround = sensorSign * (0 - line.startVolts);
  const toSupply = sensorSign * (bias.supplyVolts - line.startVolts);
  const lowestVolts = Math.min(toGround, toSupply);
  const highestVolts = Math.max(toGround, toSupply);
  const restSignal = Math.min(Math.max(0, lowestVolts), highestVolts);
  // CDS takes the rest level away with the reference sample. Sample-and-hold leaves its distance from the reference pin.
  const isHold = sampling.mode === 'hold' && (fold.own !== 0 || fold.resetNoise !== 0);
  const standingVolts = isHold ? chipSign * (line.startVolts - line.referenceVolts) + sign * restSignal : 0;
  return {
    lag: fold.lag,
    own: sign * fold.own,
    before: sign * fold.before,
    volts: sign * (fold.volts - (fold.own + fold.before) * restSignal) + standingVolts,
    voltsPerPixel: isHold ? (chipSign * (line.endVolts - line.startVolts)) / pixels : 0,
    restErrorVolts: isHold ? Math.abs(line.startVolts - line.referenceVolts) : 0,
    noiseVoltsRms: ideal ? 0 : fold.resetNoise * rig.sensor.resetNoiseVoltsRms,
    lowestVolts,
    highestVolts,
  };
}

const DROOP_LIMIT_VOLTS = 0.005;
const UNCHARGED_VOLTS = 0.75;

/** What is wrong with an input's DC level in one line. */
export function biasProblems(
  { bias }: AnalogSettings,
  input: string,
  held: HeldLevel,
  meanVolts: number,
  pixels: number,
): Diagnostic[] {
  const { section, precharge } = bias;
  // The inputs are meant to move while they charge.
  if (precharge?.isOn) return [];
  const problems: Diagnostic[] = [];
  if (precharge && held.restErrorVolts > UNCHARGED_VOLTS) {
    const message = `input ${input} rests more than ${UNCHARGED_VOLTS} V from the clamp's level`;
    problems.push(
      diagnostic('input-bias', message, {
        section,
        severity: 'warning',
        advice: precharge.advice,
        assumed: `the inputs power up at ${bias.powerUpVolts} V`,
      }),
    );
  }
  if (held.lowestVolts > 0 || held.highestVolts < Math.max(0, meanVolts)) {
    const advice =
      'Choose a clamp voltage that leaves room for the signal, and give the clamp time to charge the capacitor';
    problems.push(
      diagnostic('input-bias', `input ${input} goes outside the supply rails, and is clipped`, {
        section,
        advice,
      }),
    );
  }
  if (Math.abs(held.voltsPerPixel * pixels) > DROOP_LIMIT_VOLTS) {
    const message = `input ${input} droops by more than ${1e3 * DROOP_LIMIT_VOLTS} mV along the line`;
    problems.push(
      diagnostic('input-droop', message, { section, advice: 'Buffer the input, or use a larger capacitor' }),
    );
  }
  return problems;
}
