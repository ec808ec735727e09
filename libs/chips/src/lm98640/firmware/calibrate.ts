import type { SensorProfile } from '@scantwin/sensor';
import type { CalibrationReport, FirmwarePort } from '../../firmware';
import { INPUTS } from '../context';
import { DAC_TOP_CODE, DAC_ZERO, DACS, LSB_PER_VOLT, pgaCodeFor, pgaGain, TOP_CODE } from '../figures';
import { CHANNELS, type Values } from '../registers';

// The chip has no loops, so the host measures the white reference and sets the gains and offsets itself.

const TARGET_LSB = { black: 512, white: 15000 };
/** The gated input clamp charges the coupling capacitors within this many lines. */
const CLAMP_LINES = 200;
const MEASURED_LINES = 8;
/** The gain is left alone in the later rounds, so that the offset can settle. */
const ROUNDS = { all: 5, withGain: 3 };

interface Knobs {
  readonly pgaCode: number;
  readonly coarseDacCode: number;
  readonly fineDacCode: number;
}

interface Levels {
  readonly blackLsb: number;
  readonly whiteLsb: number;
}

/** The lowest gain and a raised black level, so that neither end is likely to clip. */
const FIRST_KNOBS: Knobs = { pgaCode: 0, coarseDacCode: DAC_ZERO + 192, fineDacCode: DAC_ZERO };

/** The mean of the optical black pixels, and the brightest active one. */
function levelsOf(
  line: Float32Array,
  { dummyPixels, blackPixels, activePixels, taps }: SensorProfile,
): Levels {
  const leadPixels = dummyPixels + blackPixels;
  const black = line.subarray(blackPixels > 0 ? dummyPixels : 0, leadPixels);
  return {
    blackLsb: black.reduce((sum, code) => sum + code, 0) / Math.max(black.length, 1),
    whiteLsb: line
      .subarray(leadPixels, leadPixels + activePixels / taps)
      .reduce((max, code) => Math.max(max, code), 0),
  };
}

const dacCode = (steps: number): number => Math.min(Math.max(DAC_ZERO + Math.round(steps), 0), DAC_TOP_CODE);
const coarseVolts = (code: number): number => (code - DAC_ZERO) * DACS.Coarse.stepVolts;

function adjust(knobs: Knobs, { blackLsb, whiteLsb }: Levels, setsGain: boolean): Knobs {
  const gain = pgaGain(knobs.pgaCode);
  const wantedGain = (gain * (TARGET_LSB.white - TARGET_LSB.black)) / Math.max(whiteLsb - blackLsb, 1);
  // A clipped white hides how far over it is.
  const pgaCode = setsGain ? pgaCodeFor(whiteLsb >= TOP_CODE ? 0.7 * gain : wantedGain) : knobs.pgaCode;
  const offsetVolts =
    coarseVolts(knobs.coarseDacCode) +
    (knobs.fineDacCode - DAC_ZERO) * DACS.Fine.stepVolts +
    (TARGET_LSB.black / pgaGain(pgaCode) - blackLsb / gain) / LSB_PER_VOLT;
  const coarseDacCode = setsGain ? dacCode(offsetVolts / DACS.Coarse.stepVolts) : knobs.coarseDacCode;
  return {
    pgaCode,
    coarseDacCode,
    fineDacCode: dacCode((offsetVolts - coarseVolts(coarseDacCode)) / DACS.Fine.stepVolts),
  };
}

/** Reports the codes that it chose, and the levels that they give. */
export async function calibrate(port: FirmwarePort<Values>): Promise<CalibrationReport> {
  const { sensor, wiring } = port.hardware;
  const channels = CHANNELS.filter((channel) => wiring.outputs.includes(INPUTS[channel]));
  const measure = async (all: readonly Knobs[]): Promise<Levels[]> => {
    for (const [index, channel] of channels.entries()) {
      await port.write({
        [`${channel}Pga`]: all[index].pgaCode,
        [`${channel}CoarseDac`]: all[index].coarseDacCode,
        [`${channel}FineDac`]: all[index].fineDacCode,
      });
    }
    const lines = await port.meanLine(MEASURED_LINES);
    return channels.map((channel) => levelsOf(lines[INPUTS[channel]], sensor));
  };

  await port.show('white');
  await port.skip(CLAMP_LINES);
  let knobs = channels.map(() => FIRST_KNOBS);
  let levels = await measure(knobs);
  for (let round = 0; round < ROUNDS.all; round++) {
    knobs = levels.map((measured, index) => adjust(knobs[index], measured, round < ROUNDS.withGain));
    levels = await measure(knobs);
  }
  const cdsGain = await port.read('cdsGain');
  return Object.fromEntries(
    channels.map((channel, index) => [
      INPUTS[channel],
      { gain: cdsGain * pgaGain(knobs[index].pgaCode), cdsGain, ...knobs[index], ...levels[index] },
    ]),
  );
}
