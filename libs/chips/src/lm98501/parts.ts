import type { PartLimits } from '../hardware';
import { ADC_REFERENCE_VOLTS, DAC_STEP_LSB, dacRange } from './figures';

/** The standard board's parts. */
export const parts = {
  /** The resistor from VREFN to ground; 0 if none is fitted. */
  dacRangeOhms: 0,
  /** VREFT minus VREFB. */
  adcReferenceVolts: ADC_REFERENCE_VOLTS,
  /** The video on AUX IN, towards white: its level while it is blanked, and after that. */
  auxBlackVolts: 0,
  auxVolts: 0,
  /** The delay from the start of the host's pixel to the falling edge of CLK. */
  clockDelayNs: 0,
  /** 1 if the host drives SHP and SHD; 0 if they are tied to the supply. */
  sampleOverride: 0,
};

export type Parts = Readonly<typeof parts>;

export const partLimits: Record<keyof Parts, PartLimits> = {
  dacRangeOhms: { least: 750, most: 1e6 },
  adcReferenceVolts: { least: 1.2, most: 1.8 },
  auxBlackVolts: { least: -1.5, most: 1.5 },
  auxVolts: { least: -1.5, most: 1.5 },
  clockDelayNs: { least: -1000, most: 1000 },
  sampleOverride: { least: 0, most: 1, isWhole: true },
};

/** AUX IN is blanked for as long as a perfect source is black. */
export const AUX_BLANK_PIXELS = 64;

/** The DAC has its own reference, so a wider one on the ADC makes its steps count for less. */
export const dacStepLsb = (parts: Parts): number =>
  DAC_STEP_LSB * dacRange(parts.dacRangeOhms) * (ADC_REFERENCE_VOLTS / parts.adcReferenceVolts);
