import {
  type AdcSettings,
  type AnalogSettings,
  type BiasSettings,
  type GainSpan,
  type GainStep,
} from '@scantwin/analog';
import { RandomSource } from '@scantwin/kernels';
import { hostTimingOf } from '../host-timing';
import { spreadShares } from '../part-spread';
import {
  blocksMissing,
  clpinPixel,
  type Context,
  INPUTS,
  isClampGated,
  isOddPixel,
  pathCycle,
  samplingOf,
} from './context';
import * as figures from './figures';
import { partsOf } from './parts';
import { pulsesOf } from './pulses';
import { type Channel, CHANNELS, type Values } from './registers';

const DEAD: GainStep = { lsbPerVolt: 0, offsetLsb: 0, noiseLsbRms: 0, digitalOffsetLsb: 0 };

/** What a channel's enabled DACs add after the first stage. With `part`, each has that part's step, bow and uneven codes. */
export function dacVolts(r: Values, channel: Channel, part?: RandomSource): number {
  return figures.DAC_NAMES.reduce((volts, name, index) => {
    const { stepVolts, scale, inlCodes, dnlCodes, enable } = figures.DACS[name];
    const codes = r[enable] ? r[`${channel}${name}Dac`] - figures.DAC_ZERO : 0;
    if (!part) return volts + codes * stepVolts;
    const peakCodes = (inlCodes - dnlCodes / 2) * part.uniform(0.85, 1.15, 10 + index);
    const bow = (part.bits(30 + index) & 1 ? peakCodes : -peakCodes) * Math.sin((Math.PI * codes) / 256);
    const uneven = codes === 0 ? 0 : part.uniform(-0.5, 0.5, 1000 * (index + 1) + codes) * dnlCodes;
    return volts + (codes * part.uniform(scale[0], scale[1], 20 + index) + bow + uneven) * stepVolts;
  }, 0);
}

/** For the even path and the odd one. */
function pathSteps(context: Context, channel: Channel): GainStep[] {
  const { r, seed, ideal, clockHz } = context;
  if (blocksMissing(context, channel).length > 0) return [DEAD, DEAD];
  const mode = samplingOf(context);
  const part = ideal ? undefined : new RandomSource(seed, `lm98640 ${channel}`);
  const gain = figures.pgaGain(r[`${channel}Pga`]);
  const errors = spreadShares(new RandomSource(seed, 'lm98640 gains'), CHANNELS.length);
  const error = ideal ? 0 : errors[CHANNELS.indexOf(channel)] * figures.GAIN_MISMATCH;
  const lsbPerVolt = figures.LSB_PER_VOLT * gain * (1 + error);
  const bimodalVolts =
    part && mode === 'cds'
      ? figures.bimodalVolts(gain, clockHz) * part.uniform(0.8, 1.2, 1) * (part.bits(2) & 1 ? 1 : -1)
      : 0;
  return [0.5, -0.5].map((share) => ({
    lsbPerVolt: mode === 'none' ? 0 : lsbPerVolt * r.cdsGain,
    offsetLsb: lsbPerVolt * dacVolts(r, channel, part) + share * bimodalVolts * figures.LSB_PER_VOLT,
    noiseLsbRms: ideal ? 0 : figures.noiseLsbRms(gain),
    digitalOffsetLsb: 0,
  }));
}

function gainsOf(context: Context, channel: Channel): GainSpan[][] {
  const steps = pathSteps(context, channel);
  const { intervalPixels } = hostTimingOf(context);
  return pathCycle(context).map((scanLine) => [
    { fromPixel: 0, steps: isOddPixel(context, scanLine, intervalPixels) ? steps.toReversed() : steps },
  ]);
}

export const drivesVclp = (r: Values): boolean => r.vclpEnable && !r.vclpPowerDown && !r.powerDown;

function biasOf(context: Context): BiasSettings {
  const { r } = context;
  const { clampFrom, clampTo } = hostTimingOf(context);
  const ohms = figures.VCLP_OHMS[r.vclpBuffer ? 'buffered' : 'unbuffered'];
  const { dividerOhms, dividerVolts } = partsOf(context.hardware);
  const isHold = samplingOf(context) === 'hold';
  return {
    supplyVolts: figures.SUPPLY_VOLTS,
    reference: drivesVclp(r) ? { volts: figures.vclpVolts(r.vclpLevel), ohms } : undefined,
    switchOhms: figures.CLAMP_SWITCH_OHMS,
    lineClamp:
      clpinPixel(context) === undefined
        ? undefined
        : { fromPixel: clampFrom, toPixel: clampTo, gate: isClampGated(context) ? 'clamp' : undefined },
    bitClamp: false,
    ladder: dividerOhms > 0 ? { volts: dividerVolts, ohms: dividerOhms } : undefined,
    switchedFarads: isHold ? figures.SAMPLING_FARADS * r.cdsGain : 0,
    leakageAmps: figures.LEAKAGE_AMPS,
    bufferTwistLsb: 0,
    section: '"Input Bias and Clamping"',
  };
}

function adcOf({ seed, ideal, clockHz }: Context): AdcSettings {
  const bits = figures.ADC_BITS;
  if (ideal) return { bits, crosstalk: 0, bowLsb: 0, twistLsb: 0, thresholdJitterLsb: 0 };
  const part = new RandomSource(seed, 'lm98640 adc');
  const harmonicLsb = 2 ** (bits - 1) * 10 ** (figures.atClock(figures.THD_DB, clockHz) / 20);
  return {
    bits,
    bowLsb: 0,
    // sin³ holds a quarter of the third harmonic.
    twistLsb: 4 * harmonicLsb * part.uniform(0.92, 1.02),
    crosstalk: 10 ** (figures.atClock(figures.CROSSTALK_DB, clockHz) / 20),
    thresholdJitterLsb: figures.DNL_LSB / 2,
  };
}

export function analogOf(context: Context): AnalogSettings {
  const { seed, ideal } = context;
  const pulses = pulsesOf(context);
  return {
    seed,
    ideal,
    sampling: {
      mode: samplingOf(context) === 'hold' ? 'hold' : 'cds',
      polarity: 'falling',
      acquisitionSeconds: figures.ACQUISITION_SECONDS,
      section: '"Input Sampling Modes"',
    },
    bias: biasOf(context),
    channels: CHANNELS.map((channel, index) => ({
      input: INPUTS[channel],
      ...pulses,
      gains: gainsOf(context, channel),
      neighbour:
        blocksMissing(context, channel).length > 0 ? undefined : { channel: 1 - index, pixelBefore: false },
    })),
    adc: adcOf(context),
  };
}
