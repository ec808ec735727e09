/** A register field that a loop turns. */
export interface Knob {
  readonly field: string;
  readonly code: number;
  readonly topCode: number;
}

/** One that moves the output by a known amount for each code. */
export interface SteppedKnob extends Knob {
  readonly stepLsb: number;
  readonly zeroCode: number;
}

/** New codes, by field name. */
export type Writes = Record<string, number>;

export const turned = (knob: Knob, steps: number): number =>
  Math.min(Math.max(knob.code + steps, 0), knob.topCode);

/** Whether it has no codes left in the direction of `sign`. */
export const isAtEnd = (knob: Knob, sign: number): boolean =>
  sign !== 0 && turned(knob, Math.sign(sign)) === knob.code;

export const appliedLsb = (knob: SteppedKnob | undefined): number =>
  knob ? (knob.code - knob.zeroCode) * knob.stepLsb : 0;
