// How to test a chip, and what its datasheet promises. A plan's figures are typed from the datasheet, never imported
// from the model, so that a slip in either shows.

/** What a tester does to a part: serial frames, the clock and line timing. */
export interface TesterPort<Values = Record<string, unknown>> {
  set(fields: Partial<Values>): Promise<void>;
  get<Name extends keyof Values & string>(field: Name): Promise<Values[Name]>;
  write(address: number, value: number): Promise<void>;
  clock(hz: number): Promise<void>;
  line(pixels: number): Promise<void>;
  wait(seconds: number): Promise<void>;
}

export interface Limits {
  readonly min?: number;
  readonly typ?: number;
  readonly max?: number;
  /** How far from `typ` a part may be. */
  readonly tolerance?: number;
  /** The tolerance holds only above `typ`: a mismatch, which some parts have less of. */
  readonly orLess?: boolean;
  /** A part that is better than this lacks a flaw that the typical one has. The tester works it out from `typ`. */
  readonly best?: number;
  /** Where these figures are, if not in the test's own section. */
  readonly section?: string;
  /** Set where the datasheet's figures cannot all hold: why, and what `tolerance` is measured from instead. */
  readonly conflict?: { readonly reason: string; readonly expected: number };
}

export const near = (typ: number, tolerance: number): Limits => ({ typ, tolerance });
export const upTo = (typ: number, tolerance: number): Limits => ({ typ, tolerance, orLess: true });
export const between = (min: number, typ: number, max: number): Limits => ({ min, typ, max });
/** No step may be flat or go backwards. */
export const MONOTONIC: Limits = { max: 0 };

/** The quantities that each kind of test measures. Only those with limits, even empty ones, are reported. */
export interface Quantities {
  gain: 'rangeDb' | 'leastDb' | 'mostDb' | 'meanStepDb' | 'largestStepDb' | 'lawError' | 'badSteps';
  transfer: 'gain' | 'lsbPerMillivolt' | 'fullScaleVolts' | 'mismatch' | 'matching' | 'gainRatio';
  dac: 'lowest' | 'highest' | 'lowestLsb' | 'highestLsb' | 'step' | 'stepLsb' | 'dnl' | 'inl' | 'badSteps';
  noise: 'rms' | 'snr' | 'bimodal';
  linearity: 'inlLowest' | 'inlHighest' | 'dnlLowest' | 'dnlHighest' | 'missingCodes';
  crosstalk: 'lsb' | 'percent' | 'db';
  spectrum: 'snr' | 'thd' | 'sfdr' | 'sinad' | 'enob';
  latency: 'adcClocks';
  loop: 'error' | 'lines';
}

interface Details<Fields> {
  gain: { readonly topCode: number; fieldsAt(code: number): Fields; law(code: number): number };
  transfer: {
    readonly inputs: readonly string[];
    /** For `gainRatio`: the change whose gain is compared with the first. */
    readonly then?: { readonly fields: Fields; readonly gain: number };
  };
  dac: {
    /** Counted from the code that gives no offset. */
    readonly steps: readonly [lowest: number, highest: number];
    /** Nominal, at the input. The source moves against the DAC by this much, to keep the ADC's errors out. */
    readonly stepVolts: number;
    fieldsAt(step: number): Fields;
  };
  noise: object;
  linearity: { readonly reference: 'end points' | 'best line' };
  crosstalk: { readonly aggressor: string; readonly low: Fields; readonly high: Fields };
  spectrum: object;
  /** The source steps between these, which must both be beyond the range of the input that is timed. */
  latency: { readonly volts: readonly [number, number] };
  loop: {
    readonly level: 'black' | 'white';
    readonly volts: readonly [black: number, white: number];
    readonly start: Fields;
    readonly targetLsb: number;
    /** The loop has converged once the level stays within this band. */
    readonly bandLsb: number;
    readonly lines: number;
  };
}

export type TestKind = keyof Quantities;

export type TestOf<Kind extends TestKind, Values = Record<string, unknown>> = {
  readonly kind: Kind;
  /** The part under test and its conditions. It is unique among the plan's tests of this kind. */
  readonly name: string;
  /** Where the limits are, if not in the plan's own section. */
  readonly section?: string;
  /** The input that is measured, if not the first. */
  readonly input?: string;
  readonly fields?: Partial<Values>;
  readonly clockHz?: number;
  /** The nominal gain that `fields` set, if not 1. */
  readonly gain?: number;
  readonly limits: Partial<Record<Quantities[Kind], Limits>>;
} & Details<Partial<Values>>[Kind];

export type Test<Values = Record<string, unknown>> = { [Kind in TestKind]: TestOf<Kind, Values> }[TestKind];

export interface TestPlan<Values = Record<string, unknown>> {
  readonly section: string;
  /** At a gain of 1. */
  readonly fullScaleVolts: number;
  /** The clock of the datasheet's table. */
  readonly clockHz: number;
  /** Brings the chip up: lines of `pixels` after the SH interval, a gain of 1, no offset and no loop. */
  start(port: TesterPort<Values>, pixels: number, clockHz: number): Promise<void>;
  /** Set if a running chip needs more than a write to take new settings. */
  change?(port: TesterPort<Values>, fields: Partial<Values>): Promise<void>;
  /** Set if the host's line timing does not decide the period. */
  lengthen?(port: TesterPort<Values>, readoutPixels: number, periodPixels: number): Promise<void>;
  /** Stops the loops that reference firmware may leave running. */
  readonly loopsOff: Partial<Values>;
  /** More gain for measurements in the dark, where a calibrated chip's codes are too coarse for them. */
  readonly magnified?: Partial<Values>;
  /** What the registers say of the set-up. */
  readSetUp(port: TesterPort<Values>, clockHz: number): Promise<{ pixelHz: number; isCds: boolean }>;
  readonly tests: readonly Test<Values>[];
}
