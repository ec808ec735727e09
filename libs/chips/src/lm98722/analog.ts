import {
  type AnalogSettings,
  type BiasSettings,
  type GainSpan,
  type GainStep,
  inlShape,
  type Pulse,
} from '@scantwin/analog';
import { RandomSource } from '@scantwin/kernels';
import { spreadShares } from '../part-spread';
import {
  activeColours,
  coefficientColour,
  type Context,
  conversionOrder,
  INPUTS,
  windowsOf,
} from './context';
import * as figures from './figures';
import type { Values } from './registers';
import { type Colour, COLOURS } from './registers/names';

const LSB_PER_VOLT = 2 ** figures.ADC_BITS / figures.FULL_SCALE_VOLTS;

export const cdsGainField = (r: Values, colour: Colour): 'cdsGain' | `${Colour}CdsGain` =>
  r.separateCdsGains ? `${colour}CdsGain` : 'cdsGain';

/** The analog offset DAC comes after the first stage, so only the PGA scales it. */
export const dacStepLsb = (pgaCode: number): number =>
  figures.DAC_STEP_VOLTS * LSB_PER_VOLT * figures.pgaGain(pgaCode);

/** How one input of this particular part differs from the nominal. */
function flawsOf(
  { seed, ideal }: Context,
  input: Colour,
): { gain: number; dacGain: number; dacBow: number; bimodalLsb: number } {
  if (ideal) return { gain: 0, dacGain: 0, dacBow: 0, bimodalLsb: 0 };
  const random = new RandomSource(seed, `lm98722 ${input}`);
  const gains = spreadShares(new RandomSource(seed, 'lm98722 gains'), COLOURS.length);
  const { min, max } = figures.BIMODAL_LSB;
  return {
    // A little inside ±0.5, so that the highest gain stays within the table's 7.7 to 8.8.
    gain: 0.9 * gains[COLOURS.indexOf(input)],
    dacGain: random.uniform(-1, 1, 1) * figures.DAC_GAIN_SPREAD,
    dacBow: random.uniform(-1, 1, 2) * figures.DAC_INL_CODES,
    bimodalLsb: random.uniform(min, max, 3) * (random.bits(4) & 1 ? 1 : -1),
  };
}

function gainSteps(context: Context, input: Colour, colour: Colour, pgaCode: number): GainStep[] {
  const { r, ideal } = context;
  const flaws = flawsOf(context, input);
  const nominalGain = figures.pgaGain(pgaCode);
  const mismatch = 1 + flaws.gain * figures.channelMatching(nominalGain);
  const firstStage = r.amplifierPowerDown ? 0 : r[cdsGainField(r, colour)];
  const correctionLsb = r.evenOdd ? 0 : r[`${input}Bimodal`] - figures.DIGITAL_ZERO;

  return [true, false].map((isEven) => {
    if (r.referencePowerDown) return { lsbPerVolt: 0, offsetLsb: 0, noiseLsbRms: 0, digitalOffsetLsb: 0 };
    const parity = isEven || !r.evenOdd ? 'Even' : 'Odd';
    const dacCode = r[`${colour}${parity}Dac`];
    const dac = (dacCode - figures.DAC_ZERO) / figures.DAC_ZERO;
    const carry = ideal ? 0 : figures.dacCarryErrorCodes(dacCode);
    const dacCodes =
      figures.DAC_ZERO * dac * (1 + flaws.dacGain) + flaws.dacBow * Math.sin(Math.PI * dac) + carry;
    const digitalCodes = r.ddacDisable ? 0 : r[`${colour}${parity}DigitalOffset`] - figures.DIGITAL_ZERO;
    return {
      lsbPerVolt: LSB_PER_VOLT * firstStage * nominalGain * mismatch,
      offsetLsb: dacCodes * dacStepLsb(pgaCode) * mismatch + (isEven ? 0.5 : -0.5) * flaws.bimodalLsb,
      noiseLsbRms: ideal ? 0 : figures.noiseLsbRms(nominalGain),
      digitalOffsetLsb:
        digitalCodes * figures.DIGITAL_STEP_LSB + Math.ceil(correctionLsb / 2) - (isEven ? 0 : correctionLsb),
    };
  });
}

/** Datasheet 7.4.10.3: in dual-gain mode, only the active pixels have the normal gain. */
function gainSpans(context: Context, input: Colour, colour: Colour): GainSpan[] {
  const { r } = context;
  const normal = gainSteps(context, input, colour, r[`${colour}Pga`]);
  if (!r.dualGain) return [{ fromPixel: 0, steps: normal }];
  const high = gainSteps(context, input, colour, r[`${colour}HighPga`]);
  const { from, to } = windowsOf(r).active;
  return [
    { fromPixel: 0, steps: high },
    { fromPixel: from, steps: normal },
    { fromPixel: Math.max(from, to), steps: high },
  ];
}

/** Undefined if an edge is not among the pixel's timing points, or the pulse ends before it starts. */
export function pulseOf(r: Values, colour: Colour, name: 'Clamp' | 'Sample'): Pulse | undefined {
  const points = figures.TIMING_POINTS[r.channels];
  const [start, stop] = [r[`${colour}${name}Start`], r[`${colour}${name}Stop`]];
  const delay = (r.pixelPhase * figures.POINTS_PER_PHASE) % points;
  return start < stop && stop < points
    ? { start: (start + delay) / points, stop: (stop + delay) / points }
    : undefined;
}

export const followersAreOutOfRange = (r: Values): boolean =>
  r.sourceFollowers && activeColours(r).some((colour) => r[cdsGainField(r, colour)] === 1);

/** Datasheet 7.4.4 to 7.4.9. */
function biasOf(r: Values): BiasSettings {
  const { from, to } = windowsOf(r).clamp;
  const ohms = figures.VCLP_OHMS[r.vclpBuffer ? 'buffered' : 'unbuffered'];
  const isSwitched = r.sampling === 'hold' && !r.sourceFollowers;
  return {
    supplyVolts: figures.SUPPLY_VOLTS,
    reference: r.vclpPowerDown ? undefined : { volts: r.vclp * figures.SUPPLY_VOLTS, ohms },
    switchOhms: figures.CLAMP_SWITCH_OHMS,
    lineClamp:
      to > from ? { fromPixel: from, toPixel: to, gate: r.clampGating ? 'sample' : undefined } : undefined,
    bitClamp: r.bitClamp,
    ladder: r.biasLadder ? { volts: figures.SUPPLY_VOLTS / 2, ohms: figures.LADDER_OHMS } : undefined,
    switchedFarads: isSwitched ? figures.SAMPLING_FARADS[r[cdsGainField(r, activeColours(r)[0])]] : 0,
    leakageAmps: figures.LEAKAGE_AMPS,
    bufferTwistLsb: followersAreOutOfRange(r) ? figures.FOLLOWER_TWIST_LSB : 0,
    section: '7.4.4',
  };
}

export function analogOf(context: Context): AnalogSettings {
  const { r, seed, ideal } = context;
  const order = conversionOrder(r);
  const part = new RandomSource(seed, 'lm98722 adc');
  const inl = inlShape(
    figures.INL_LSB.highest * part.uniform(0.85, 1.15, 0),
    figures.INL_LSB.lowest * part.uniform(0.85, 1.15, 1),
  );
  return {
    seed,
    ideal,
    sampling: {
      mode: r.sampling,
      polarity: r.polarity,
      acquisitionSeconds: figures.ACQUISITION_SECONDS,
      activeWindow: windowsOf(r).active,
      section: '7.4.14',
    },
    bias: biasOf(r),
    channels: activeColours(r).map((input, index) => {
      const turn = order.indexOf(index);
      const clamp = pulseOf(r, input, 'Clamp');
      return {
        input: INPUTS[input],
        clamp,
        // Datasheet 7.4.14: in sample-and-hold mode CLAMP takes VCLP, so without it a sample has no reference.
        sample: clamp || r.sampling === 'cds' ? pulseOf(r, input, 'Sample') : undefined,
        gains: Array.from({ length: r.sensorMode === 'cis-b' ? r.shIntervals : 1 }, (_, line) =>
          gainSpans(context, input, coefficientColour(r, input, line)),
        ),
        neighbour: { channel: order.at(turn - 1) as number, pixelBefore: turn === 0 },
      };
    }),
    adc: {
      bits: figures.ADC_BITS,
      ...(ideal
        ? { crosstalk: 0, bowLsb: 0, twistLsb: 0, thresholdJitterLsb: 0 }
        : {
            ...inl,
            crosstalk: figures.CROSSTALK_LSB[r.channels] / 2 ** figures.ADC_BITS,
            thresholdJitterLsb: figures.DNL_LSB / 2,
          }),
    },
  };
}
