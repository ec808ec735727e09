// The LM98722's electrical and timing figures. Those marked "assumed" are not in the datasheet.

export const SUPPLY_VOLTS = 3.3;
export const ADC_BITS = 16;
export const FULL_SCALE_VOLTS = 2.4;

/** Datasheet 7.4.10, equation 1. */
export const pgaGain = (code: number): number => 180 / (277 - code);
export const UNIT_GAIN_CODE = 97;
const [MIN_GAIN, MAX_GAIN] = [pgaGain(0), pgaGain(255)];

/** ±614 mV in ±512 codes, at the input of a 1x first stage. */
export const DAC_STEP_VOLTS = 0.614 / 512;
export const DAC_ZERO = 0x200;
/** The table allows 16,130 to 17,500 LSB for the DAC's range. Parts here use half of that spread. */
export const DAC_GAIN_SPREAD = 0.02;
export const DAC_INL_CODES = 0.72;
/** The typical DNL of +0.74. Assumed: it is at every 64th code, and the steps between are that much short together. */
export const dacCarryErrorCodes = (code: number): number => (-0.74 * (code % 64)) / 63;
export const DIGITAL_STEP_LSB = 32;
export const DIGITAL_ZERO = 0x40;

/** rms² = a² + (b × gain)², fitted to 10 LSB at the lowest gain and 96 at the highest. */
export function noiseLsbRms(gain: number): number {
  const perGainSquared = (96 * 96 - 10 * 10) / (MAX_GAIN * MAX_GAIN - MIN_GAIN * MIN_GAIN);
  return Math.sqrt(10 * 10 + perGainSquared * (gain * gain - MIN_GAIN * MIN_GAIN));
}

/** The largest difference between two channels' gains: 3 % at the lowest gain, 12.7 % at the highest. */
export const channelMatching = (gain: number): number =>
  0.03 + (0.097 * (gain - MIN_GAIN)) / (MAX_GAIN - MIN_GAIN);

export const INL_LSB = { highest: 18, lowest: -25 };
export const DNL_LSB = 0.75;
/** For a full-scale signal on the channel converted before, by the number of channels. */
export const CROSSTALK_LSB = { 1: 0, 2: 17, 3: 26 };
/** Between even and odd pixels. Assumed: the datasheet says only "small". */
export const BIMODAL_LSB = { min: 4, max: 7 };
/** The extra INL of the source followers in the 2.4 V range. Assumed. */
export const FOLLOWER_TWIST_LSB = 300;

export const CLAMP_SWITCH_OHMS = 16;
/** By first-stage gain. */
export const SAMPLING_FARADS = { 1: 2.5e-12, 2: 4e-12 };
export const LEAKAGE_AMPS = 20e-9;
/** All assumed. */
export const ACQUISITION_SECONDS = 1e-9;
export const LADDER_OHMS = 10e3;
export const VCLP_OHMS = { buffered: 0, unbuffered: 1e3 };
/** Normal drive is 3.3 V over the 18 mA of a short circuit. High drive is assumed to be twice as strong. */
export const DRIVER_OHMS = { normal: 180, high: 90 };

/** By the number of channels. */
export const TIMING_POINTS = { 1: 28, 2: 28, 3: 42 };
export const POINTS_PER_PHASE = 7;
export const LATENCY_ADC_CLOCKS = { 1: 19, 2: 21, 3: 24 };
export const CLOCK_LIMITS_HZ = {
  'adc-rate': { 1: [2e6, 22.5e6], 2: [2e6, 45e6], 3: [2e6, 45e6] },
  'pixel-rate': { 1: [1e6, 22.5e6], 2: [1e6, 22.5e6], 3: [0.66e6, 15e6] },
} as const;
/** What the pin takes in any mode, whatever M/N makes of it. */
export const INCLK_LIMITS_HZ = { min: 0.66e6, max: 45e6 };

/** All assumed. */
export const TXCLK_DELAY_SECONDS = 0.5e-9;
export const FASTEST_SWEEP_PIXELS = 256;
export const FIFO_HALF_DEPTH_WORDS = 64;
export const TRIGGER_LATENCY_CLOCKS = { rising: 2, falling: 1.5 };
