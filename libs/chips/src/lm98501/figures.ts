// The LM98501's electrical and timing figures. Those marked "assumed" are not in the datasheet.

export const SUPPLY_VOLTS = 3;
export const ADC_BITS = 10;
export const CODES = 2 ** ADC_BITS;
/** At 0 dB, with the ADC's own reference. */
export const FULL_SCALE_VOLTS = 1;
export const ADC_REFERENCE_VOLTS = 1.5;
export const LATENCY_CLOCKS = 7;
export const CLOCK_HZ = { min: 1e6, rated: 27e6, max: 30e6 };

export const GAIN_STEP_DB = 0.125;
export const TOP_GAIN_CODE = 255;
export const pgaGain = (code: number): number => 10 ** ((GAIN_STEP_DB * code) / 20);
/** The table gives ±5 % between the two ends. Parts here stay a little inside that. */
export const GAIN_ERROR = 0.04;

/** At the ADC's output, at any gain. */
export const DAC_STEP_LSB = 0.4;
export const DAC_MAX_STEPS = 127;
/** "Output Black Level" allows this target with no range resistor, which is a little more than those steps give. */
export const HIGHEST_BLACK_LEVEL = 54;
/** A resistor from VREFN to ground widens the steps: 2.5 times at 750 Ω. The law through that point is assumed. */
export const dacRange = (ohms: number): number => (ohms === 0 ? 1 : 1 + (1.5 * 750) / ohms);

export const BLACK_PIXELS_AVERAGED = 8;
export const MIN_BLKCLP_CLOCKS = 20;

export const INL_LSB = { highest: 3, lowest: -1.5 };
/** That INL is the table's THD of −51 dB at 27 MHz. At 20 MHz the THD is 9 dB better. The rest is assumed. */
export const inlShareAt = (clockHz: number): number =>
  10 ** ((-9 * Math.min(Math.max((27e6 - clockHz) / 7e6, 0), 1)) / 20);
export const DNL_LSB = 0.5;

const rmsLsbAt = (snrDb: number): number => CODES / 10 ** (snrDb / 20);
/** The part that the PGA amplifies. Assumed: the front page's 68 dB. */
const INPUT_NOISE_LSB = rmsLsbAt(68);
const QUANTISATION_VARIANCE = 1 / 12 + (DNL_LSB / 2) ** 2 / 3;

/** Before quantisation. With it, the SNR at 0 dB is 61 dB up to 20 MHz and 60 dB at 27 MHz. */
export function noiseLsbRms(gain: number, clockHz: number): number {
  const atUnitGain = rmsLsbAt(61 - Math.max(clockHz - 20e6, 0) / 7e6);
  return Math.sqrt(atUnitGain ** 2 - QUANTISATION_VARIANCE + INPUT_NOISE_LSB ** 2 * (gain * gain - 1));
}

/** "Full Channel Performance", at 20 and at 27 MHz. */
const DYNAMICS = [
  { snrDb: 61, thdDb: -60, enob: 7.6 },
  { snrDb: 60, thdDb: -51, enob: 7.5 },
];
/** A sine's rms step over its rms. The datasheet gives no frequency, so a sixteenth of the clock is assumed. */
const SINE_STEP_SHARE = 2 * Math.sin(Math.PI / 16);

/** The ENOB leaves more noise on a sine than the THD and a steady input's SNR explain. The rest grows with the step. */
export function stepNoiseShareAt(clockHz: number): number {
  const power = (db: number): number => 10 ** (db / 10);
  // A full-scale sine has an eighth of the power of the full scale that the SNR refers to.
  const [slow, fast] = DYNAMICS.map(({ snrDb, thdDb, enob }) =>
    Math.sqrt(power(-(6.02 * enob + 1.76)) - power(thdDb) - 8 * power(-snrDb)),
  );
  return (slow + (fast - slow) * Math.min(Math.max((clockHz - 20e6) / 7e6, 0), 1)) / SINE_STEP_SHARE;
}

export const POWER_MILLIWATTS = { running: 195, down: 9.9 };
/** For each code by which a power setting is lowered. All assumed. */
export const PER_TRIM_CODE = { noise: 0.05, dnlLsb: 0.25, amplifierMilliwatts: 6, adcMilliwatts: 15 };

export const APERTURE_SECONDS = 2e-9;
/** The earliest that SHP may end CLAMP after CLK falls, and SHD end SAMPLE after it rises. */
export const MIN_PULSE_SECONDS = { clamp: 10e-9, sample: 14e-9 };
export const LEAKAGE_AMPS = 10e-9;
/** All assumed. The internal pulses last this share of a clock. */
export const PULSE_CLOCKS = 0.45;
export const ACQUISITION_SECONDS = 1.5e-9;
export const INPUT_CLAMP = { volts: 2.25, ohms: 50 };
