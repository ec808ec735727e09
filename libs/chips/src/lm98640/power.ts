import { BLOCKS, blocksDown, type Context } from './context';
import { atClock, type ByClock, DIGITAL_SUPPLY_VOLTS, pgaGain, SUPPLY_VOLTS } from './figures';
import { CHANNELS, type Values } from './registers';

export const TRIMS = [
  'pgaStage1Trim',
  'pgaStage2Trim',
  'adcTrim1Percent',
  'adcTrim2Percent',
  'referencePowerPercent',
] as const;
export type Trims = Pick<Values, (typeof TRIMS)[number]>;

/** The table under "Power Trimming", and the reference buffers' levels from table 6. */
export function recommendedTrims(clockHz: number, maxGain: number): Trims {
  const isHighGain = maxGain > 4;
  return {
    pgaStage1Trim: isHighGain && clockHz > 15e6 ? 1 : 0,
    pgaStage2Trim: isHighGain || clockHz > 15e6 ? 1 : 0,
    adcTrim1Percent: 25,
    adcTrim2Percent: clockHz > 25e6 ? 50 : 25,
    referencePowerPercent: clockHz > 20e6 ? 100 : clockHz > 10e6 ? 60 : 30,
  };
}

export const maxPgaGain = (r: Values): number =>
  Math.max(0, ...CHANNELS.map((channel) => (r[`${channel}PgaPowerDown`] ? 0 : pgaGain(r[`${channel}Pga`]))));

// Currents are in mA, and a trim's are for one channel.

/** The table's 1-8x rows lie this far above its 1-4x rows, for one code of stage 1. */
const PGA_STEP = 1.8;
/** For 25 % of ADC trim: what the table's 40 MHz figure has above the line through those at 15 and 25 MHz. */
const ADC_STEP = 2.75;
/** At 100 %. Assumed. */
const REFERENCE = 3;
/** The table's figures for gains up to 4, less the ADC trim that it recommends at 40 MHz. */
const BOTH_CHANNELS: ByClock = [51.5, 61.3, 69.6, 87.6 - 2 * ADC_STEP];
const ONE_CHANNEL: ByClock = [29.5, 36.1, 42, 53.7 - ADC_STEP];
const DIGITAL: Readonly<Record<Values['lanes'], ByClock>> = {
  dual: [23.5, 25.5, 27.5, 30.5],
  quad: [36, 39, 42, 45],
};
const POWERED_DOWN = { analog: 2.85, digital: 1.2 };

function analogMilliamps({ r, clockHz }: Context): number {
  const channel = atClock(BOTH_CHANNELS, clockHz) - atClock(ONE_CHANNEL, clockHz);
  const shared = atClock(ONE_CHANNEL, clockHz) - channel;
  const trims = {
    // The table shows no difference between stage 2's codes 0 and 1.
    Pga: PGA_STEP * (r.pgaStage1Trim + Math.max(r.pgaStage2Trim - 1, 0)),
    Adc: (ADC_STEP * (r.adcTrim1Percent + r.adcTrim2Percent - 50)) / 25,
    Reference:
      (REFERENCE * (r.referencePowerPercent - recommendedTrims(clockHz, 1).referencePowerPercent)) / 100,
  };
  return CHANNELS.flatMap((name) => BLOCKS.filter((block) => !blocksDown(r, name).includes(block))).reduce(
    (sum, block) => sum + channel / BLOCKS.length + trims[block],
    shared,
  );
}

export function powerMilliwatts(context: Context): number {
  const { r, clockHz } = context;
  const { analog, digital } = r.powerDown
    ? POWERED_DOWN
    : { analog: analogMilliamps(context), digital: atClock(DIGITAL[r.lanes], clockHz) };
  return analog * SUPPLY_VOLTS + digital * DIGITAL_SUPPLY_VOLTS;
}
