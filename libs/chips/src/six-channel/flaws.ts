import { type AdcSettings, inlShape } from '@scantwin/analog';
import { RandomSource } from '@scantwin/kernels';
import { signedShare, spreadShares } from '../part-spread';
import { colourOf, type Context } from './context';
import { ADC_BITS, DAC_GAIN_SPREAD, type Figures, PAIR_MISMATCH } from './figures';
import { type Channel, CHANNELS, COLOURS } from './registers';

/** How one input of this particular part differs from the nominal, each as a share. */
type ChannelFlaws = Readonly<Record<'gain' | 'pgaAtTop' | 'cdac' | 'fdac', number>>;

interface PartFlaws {
  readonly seed: number;
  readonly channels: Readonly<Record<Channel, ChannelFlaws>>;
  /** At a gain of 1, and at 6. */
  readonly inl: readonly ReturnType<typeof inlShape>[];
}

const FLAWLESS: ChannelFlaws = { gain: 0, pgaAtTop: 0, cdac: 0, fdac: 0 };

function draw(figures: Figures, seed: number): PartFlaws {
  const colours = spreadShares(new RandomSource(seed, 'six-channel colours'), COLOURS.length);
  const pair = spreadShares(new RandomSource(seed, 'six-channel pairs'), 2);
  const channel = (name: Channel): ChannelFlaws => {
    const own = new RandomSource(seed, `six-channel ${name}`);
    return {
      gain:
        colours[COLOURS.indexOf(colourOf(name))] * figures.colourMismatch +
        pair[CHANNELS.indexOf(name) % 2] * PAIR_MISMATCH,
      pgaAtTop: signedShare(own) * figures.pgaError,
      cdac: own.uniform(-1, 1, 2) * DAC_GAIN_SPREAD,
      fdac: own.uniform(-1, 1, 3) * DAC_GAIN_SPREAD,
    };
  };
  const adc = new RandomSource(seed, 'six-channel adc');
  const { highest, lowest } = figures.inlLsb;
  return {
    seed,
    channels: Object.fromEntries(CHANNELS.map((name) => [name, channel(name)])) as PartFlaws['channels'],
    // Uneven thresholds make up the rest of the INL.
    inl: figures.dnlLsb.map((dnlLsb, at) =>
      inlShape(
        (highest[at] - dnlLsb / 2) * adc.uniform(0.85, 1.15, 0),
        (lowest[at] + dnlLsb / 2) * adc.uniform(0.85, 1.15, 1),
      ),
    ),
  };
}

/** The last part drawn of each chip: a running loop has the analog settings decoded on every line. */
const drawn = new WeakMap<Figures, PartFlaws>();

function partOf({ figures, seed }: Context): PartFlaws {
  let part = drawn.get(figures);
  if (part?.seed !== seed) {
    part = draw(figures, seed);
    drawn.set(figures, part);
  }
  return part;
}

export const flawsOf = (context: Context, channel: Channel): ChannelFlaws =>
  context.ideal ? FLAWLESS : partOf(context).channels[channel];

/** rms² = a² + (b × gain)², through both SNR figures, less the quantisation noise that they include. */
export function noiseLsbRms({ snrDb }: Figures, gain: number): number {
  const variance = (at: 0 | 1): number => 4 ** ADC_BITS / 10 ** (snrDb[at] / 10) - 1 / 12;
  return Math.sqrt(variance(0) + ((variance(1) - variance(0)) * (gain * gain - 1)) / (6 * 6 - 1));
}

/** Linearity and crosstalk worsen with gain. One curve serves all inputs, so it follows their mean. */
export function adcOf(context: Context, meanGain: number): AdcSettings {
  const { r, figures, ideal } = context;
  if (ideal) return { bits: ADC_BITS, crosstalk: 0, bowLsb: 0, twistLsb: 0, thresholdJitterLsb: 0 };
  const share = Math.min((meanGain - 1) / (6 - 1), 1);
  const between = (low: number, high: number): number => low + share * (high - low);
  const [low, high] = partOf(context).inl;
  return {
    bits: ADC_BITS,
    crosstalk: (figures.crosstalk[r.channels === 6 ? 'pair' : 'colour'] * meanGain) / 20,
    // The figure is for both other colours together.
    farCrosstalk: (figures.crosstalk.colour * meanGain) / 20 / 2,
    bowLsb: between(low.bowLsb, high.bowLsb),
    twistLsb: between(low.twistLsb, high.twistLsb),
    thresholdJitterLsb: between(...figures.dnlLsb) / 2,
  };
}
