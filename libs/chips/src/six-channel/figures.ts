// What the two chips have in common, and the shape of what they do not. "Assumed" is not in the datasheets.

export const SUPPLY_VOLTS = 3.3;
export const ADC_BITS = 10;
export const TOP_CODE = 2 ** ADC_BITS - 1;
/** 1.2 V is full scale, which is the electrical tables' 0.85 LSB a millivolt. */
export const LSB_PER_VOLT = 2 ** ADC_BITS / 1.2;

export const pgaGain = (code: number): number => 283 / (283 - code);

/** Table 1: both DACs are offset binary, and code 0 gives the same as code 1. */
export const CDAC = { zeroCode: 16, steps: 15 };
export const FDAC = { zeroCode: 1024, steps: 1023 };
/** Assumed: well inside the tables' limits for the DACs' ranges. */
export const DAC_GAIN_SPREAD = 0.015;
/** The gain error between a colour's two inputs. */
export const PAIR_MISMATCH = 0.0013;

export const VCLP_VOLTS = SUPPLY_VOLTS / 2;
export const CLAMP_SWITCH_OHMS = 43;
export const PROTECTION = { volts: 0.7, ohms: 750 };
export const PASSIVE_BIAS = { volts: SUPPLY_VOLTS / 2, ohms: 500 };
export const LEAKAGE_AMPS = 25e-9;
/** All assumed. */
export const VCLP_DIVIDER_OHMS = 1e3;
export const SAMPLING_FARADS = 4e-12;
export const ACQUISITION_SECONDS = 1e-9;

/** Assumed: the LM98519's 7.3.5.2 says only that the black loop may lock up at a high gain. */
export const LOCK_UP_GAIN = 5;

export const MIN_PULSE_SECONDS = 8.2e-9;
export const MIN_SAMPLE_SECONDS = 8e-9;
export const MIN_CLPIN_MCLKS = 2;
export const MIN_ADC_HZ = 10e6;
/** By the code of the clock range. */
export const CLOCK_RANGES_HZ = [
  [40e6, Infinity],
  [20e6, 40e6],
  [0, 20e6],
  [0, 20e6],
] as const;
/** The delay from the fall of CLPIN to the automatic BLKCLP, by the number of channels. */
export const AUTO_BLKCLP_PIXELS = { 6: 16, 3: 10 };

/** A figure at a gain of 1, and at 6. */
type AtGains = readonly [number, number];

export interface Figures {
  readonly maxAdcHz: number;
  readonly cdacVolts: number;
  readonly fdacVolts: Readonly<Record<'small' | 'large', number>>;
  readonly snrDb: AtGains;
  readonly inlLsb: { readonly highest: AtGains; readonly lowest: AtGains };
  readonly dnlLsb: AtGains;
  readonly colourMismatch: number;
  /** The PGA's error from the ideal curve, at the highest code. */
  readonly pgaError: number;
  /** At a gain of 20. */
  readonly crosstalk: Readonly<Record<'pair' | 'colour', number>>;
  /** The latency of a colour's first input. The second input follows a clock later. */
  readonly latencyAdcClocks: Readonly<Record<'direct' | 'doubled', number>>;
  /** Set if SENB's high time is counted in clocks only while the serial port runs on MCLK. */
  readonly enableTimeFollowsPort?: boolean;
  /** What the chip adds to the start of the white window. */
  readonly windowDelayPixels: number;
  readonly powerMilliwatts: Readonly<Record<'active' | 'down' | 'downWithoutClock', number>>;
}

/** The parts of a datasheet that diagnostics point to. */
export type Sections = Readonly<
  Record<
    'bias' | 'protection' | 'black' | 'white' | 'clocks' | 'timing' | 'patterns' | 'serial' | 'registers',
    string
  >
>;
