import type { BiasSettings } from './bias-settings';

/** In pixels from the start of the pixel. */
export interface Pulse {
  readonly start: number;
  readonly stop: number;
}

/** From an input's volts to the ADC's codes, for one pixel. */
export interface GainStep {
  readonly lsbPerVolt: number;
  readonly offsetLsb: number;
  readonly noiseLsbRms: number;
  /** Added after the ADC. */
  readonly digitalOffsetLsb: number;
}

export interface GainSpan {
  /** Counted from the end of the SH interval. The first span also covers the interval. */
  readonly fromPixel: number;
  /** One to four steps, which pixels use in turn, counted from the end of the SH interval. */
  readonly steps: readonly GainStep[];
}

export interface ChannelSettings {
  readonly input: string;
  /** The levels are taken as these end. Undefined is a pulse that never comes. */
  readonly clamp?: Pulse;
  readonly sample?: Pulse;
  /** For each line of a sequence, which repeats. */
  readonly gains: readonly (readonly GainSpan[])[];
  /** The channel that the ADC converted just before this one, and whether that was in the pixel before. */
  readonly neighbour?: {
    readonly channel: number;
    readonly pixelBefore: boolean;
    /** Two more that leak in, from other ADCs in the same pixel. */
    readonly far?: readonly [number, number];
  };
  /** An analog clamp that takes the sampler's mean output over these pixels away from the line. A perfect source needs none. */
  readonly offsetClamp?: { readonly fromPixel: number; readonly toPixel: number };
  /** Logic after the ADC that puts something else in place of a line's codes, SH interval included. */
  readonly rewrite?: (codes: Uint16Array, intervalPixels: number) => void;
}

export interface SamplingSettings {
  /** `cds` takes the difference of two points of each pixel; `hold` compares one with the reference pin. */
  readonly mode: 'cds' | 'hold';
  /** Which way the chip expects its inputs to move with more light. */
  readonly polarity: 'falling' | 'rising';
  readonly acquisitionSeconds: number;
  /** The pixels that the chip marks as the image, if it marks any. */
  readonly activeWindow?: { readonly from: number; readonly to: number };
  readonly section: string;
}

export interface AdcSettings {
  readonly bits: number;
  /** The share of the neighbour's signal that leaks in. */
  readonly crosstalk: number;
  /** The same for each of the far ones. */
  readonly farCrosstalk?: number;
  /** INL is (1 − u²)(bow + twist·u), where u runs from −1 to 1 over the range. */
  readonly bowLsb: number;
  readonly twistLsb: number;
  /** Each code's threshold is off by up to this, so DNL reaches twice as far. */
  readonly thresholdJitterLsb: number;
  /** Noise that only a moving signal has: its rms as a share of the step from the pixel before. */
  readonly stepNoiseShare?: number;
}

export interface AnalogSettings {
  readonly seed: number;
  readonly ideal: boolean;
  readonly sampling: SamplingSettings;
  readonly bias: BiasSettings;
  readonly channels: readonly ChannelSettings[];
  readonly adc: AdcSettings;
}
