import {
  type AdcSettings,
  type AnalogSettings,
  type BiasSettings,
  type GainSpan,
  type GainStep,
  inlShape,
} from '@scantwin/analog';
import { RandomSource } from '@scantwin/kernels';
import { signedShare } from '../part-spread';
import { offsetOutputOf } from './black-loop';
import { pairSpansOf } from './cfa';
import { type Context, INPUT, windowOf } from './context';
import * as figures from './figures';
import { AUX_BLANK_PIXELS, dacStepLsb, type Parts } from './parts';
import { ADC_TRIMS, AMPLIFIER_TRIMS, offsetSteps, PAIRS, type Trim, trimOf, type Values } from './registers';
import { pulseOf } from './sampling';

const INL = inlShape(figures.INL_LSB.highest, figures.INL_LSB.lowest);

/** The CLAMP pulse ties the coupling capacitor to a fixed level in every pixel. */
const BIAS: BiasSettings = {
  supplyVolts: figures.SUPPLY_VOLTS,
  reference: { volts: figures.INPUT_CLAMP.volts, ohms: 0 },
  switchOhms: figures.INPUT_CLAMP.ohms,
  bitClamp: true,
  switchedFarads: 0,
  leakageAmps: figures.LEAKAGE_AMPS,
  bufferTwistLsb: 0,
  section: 'Correlated Double Sampling',
};

export const fullScaleVolts = (parts: Parts): number =>
  (figures.FULL_SCALE_VOLTS * parts.adcReferenceVolts) / figures.ADC_REFERENCE_VOLTS;

const codesBelowDefault = (r: Values, trims: readonly Trim[]): number =>
  trims.reduce((sum, trim) => sum + Math.max(-trimOf(r, trim), 0), 0);

/** For each pair. One PGA serves them all, so they share its error. */
function gainSteps({ r, parts, conditions }: Context): GainStep[] {
  const { seed, ideal, clockHz } = conditions;
  const error = ideal ? 0 : figures.GAIN_ERROR * signedShare(new RandomSource(seed, 'lm98501 pga'));
  const noise = ideal ? 0 : 1 + figures.PER_TRIM_CODE.noise * codesBelowDefault(r, AMPLIFIER_TRIMS);
  return PAIRS.map((pair) => {
    const code = r[`gain${pair}`];
    const gain = figures.pgaGain(code) * (1 + error * Math.sin((Math.PI * code) / figures.TOP_GAIN_CODE));
    return {
      lsbPerVolt: (gain * figures.CODES) / fullScaleVolts(parts),
      offsetLsb: offsetSteps(r[`offset${pair}`], conditions.hardware) * dacStepLsb(parts),
      noiseLsbRms: noise * figures.noiseLsbRms(gain, clockHz),
      digitalOffsetLsb: 0,
    };
  });
}

/** "Auxiliary Input": the board's video through pair 0, less what ACLP finds. Nothing of VIN gets through. */
function auxSpans(context: Context, step: GainStep): GainSpan[] {
  const { auxBlackVolts, auxVolts } = context.parts;
  const { toPixel, pixels } = windowOf(context, 'clamp');
  const litPixels = Math.min(Math.max(toPixel - AUX_BLANK_PIXELS, 0), pixels);
  const clampedVolts = pixels && auxBlackVolts + ((auxVolts - auxBlackVolts) * litPixels) / pixels;
  return [auxBlackVolts, auxVolts].map((volts, index) => ({
    fromPixel: index * AUX_BLANK_PIXELS,
    steps: [{ ...step, lsbPerVolt: 0, offsetLsb: step.offsetLsb + step.lsbPerVolt * (volts - clampedVolts) }],
  }));
}

function adcOf({ r, conditions: { seed, ideal, clockHz } }: Context): AdcSettings {
  const size = ideal
    ? 0
    : new RandomSource(seed, 'lm98501 adc').uniform(0.9, 1) * figures.inlShareAt(clockHz);
  const dnlLsb = figures.DNL_LSB + figures.PER_TRIM_CODE.dnlLsb * codesBelowDefault(r, ADC_TRIMS);
  return {
    bits: figures.ADC_BITS,
    crosstalk: 0,
    bowLsb: size * INL.bowLsb,
    twistLsb: size * INL.twistLsb,
    thresholdJitterLsb: ideal ? 0 : dnlLsb / 2,
    stepNoiseShare: ideal ? 0 : figures.stepNoiseShareAt(clockHz),
  };
}

export function analogOf(context: Context): AnalogSettings {
  const { seed, ideal } = context.conditions;
  const steps = gainSteps(context);
  const gains =
    context.r.input === 'aux'
      ? [auxSpans(context, steps[0])]
      : pairSpansOf(context).map((spans) =>
          spans.map(({ fromPixel, pairs }) => ({ fromPixel, steps: pairs.map((pair) => steps[pair]) })),
        );
  return {
    seed,
    ideal,
    sampling: {
      mode: 'cds',
      polarity: 'falling',
      acquisitionSeconds: figures.ACQUISITION_SECONDS,
      section: 'Internal Timing Generation',
    },
    bias: BIAS,
    channels: [
      {
        input: INPUT,
        clamp: pulseOf(context, 'clamp'),
        sample: pulseOf(context, 'sample'),
        gains,
        offsetClamp: windowOf(context, 'clamp'),
        rewrite: offsetOutputOf(context),
      },
    ],
    adc: adcOf(context),
  };
}
