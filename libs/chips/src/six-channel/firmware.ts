import { RunError } from '@scantwin/diagnostics';
import { readingOf } from '../assumptions';
import {
  type CalibrationReport,
  type FirmwarePort,
  type Preset,
  readoutPixelsFor,
  whiteShare,
} from '../firmware';
import type { BoardDescription, Hardware } from '../hardware';
import type { HostTiming } from '../host-timing';
import { coreAssumptions } from './assumptions';
import { FIELDS, inputOf } from './context';
import { AUTO_BLKCLP_PIXELS, type Figures, PASSIVE_BIAS, pgaGain } from './figures';
import { CHANNELS, type CoreValues } from './registers';
import { clockRangeFor } from './rules/clock';
import { TIMING_MODES, type TimingMode } from './sampling';

/** How a preset uses the core. */
export interface Usage {
  readonly mode: TimingMode;
  /** MCLK is at the pixel rate of a sensor with six outputs. */
  readonly doubles?: boolean;
  /** The black loop goes on through the scan, on the fine DACs alone. */
  readonly tracksBlack?: boolean;
  readonly board?: BoardDescription;
}

/** PIB brings the inputs to within a millivolt in about seven time constants. */
const BIAS_TIME_CONSTANTS = 10;
/** The line clamp takes out what is left within this many lines. */
const CLAMP_LINES = 200;
const AGC_LINES = 24;
const BLACK_LINES = 64;
/** With black at 32, this leaves a tenth of the range for pixels that are brighter than the peak's average. */
const WHITE_TARGET_LSB = 860;

const channelsOf = ({ wiring }: Hardware): 3 | 6 =>
  wiring.outputs.some((input) => input.endsWith('2')) ? 6 : 3;

/** The black window ends with the sensor's black pixels, and the input clamp has what comes before. */
function windows(hardware: Hardware): { timing: Partial<HostTiming>; fields: Partial<CoreValues> } {
  const { sensor, inputs } = hardware;
  const leadPixels = sensor.dummyPixels + sensor.blackPixels;
  const blackPixels = ([32, 16, 8] as const).find((pixels) => 2 * pixels <= leadPixels) ?? 4;
  const blackFrom = Math.max(leadPixels - blackPixels, 0);
  const autoClampTo = blackFrom - AUTO_BLKCLP_PIXELS[channelsOf(hardware)];
  const isAc = inputs.coupling === 'ac';
  const autoBlkclp = isAc && autoClampTo >= 8;
  const clampTo = autoBlkclp ? autoClampTo : isAc ? blackFrom : 0;
  return {
    timing: { clampFrom: 1, clampTo, blackFrom, blackTo: leadPixels },
    fields: { autoBlkclp, blackPixels, windowReference: 'BLKCLP', windowStart: blackPixels },
  };
}

/** The host's edges within a pixel, for AFEPHASE at 3: high in the first half, low in the second. */
function pixelTiming({ sensor, wiring }: Hardware, mode: TimingMode, pixelHz: number): Partial<HostTiming> {
  const delay = 1e-9 * pixelHz * (sensor.outputDelayNs + wiring.outputDelayNs + (wiring.phi1.delayNs ?? 0));
  const { cds, pulseTiming } = TIMING_MODES[mode];
  // With CDS the signal must arrive just after the reference has been taken; without, as early as it can.
  const shiftEdge = cds ? Math.max(0.52 - delay, 0.2) : 0.25;
  return pulseTiming
    ? { shiftEdge, shpStart: 0.18, shpStop: 0.5, shdStart: 0.6, shdStop: 0.98 }
    : { shiftEdge, shpStart: 0.55, shpStop: 0.85, shdStart: 0.95, shdStop: 1 };
}

/** The start-up of 7.3.1, for any sensor that the board describes. `own` sets what only one of the chips has. */
async function bringUp(
  port: FirmwarePort<CoreValues>,
  figures: Figures,
  { mode, doubles = false }: Usage,
  own: (pixelHz: number) => Promise<void>,
): Promise<void> {
  const { hardware } = port;
  const { clock, sensor, inputs } = hardware;
  const channels = channelsOf(hardware);
  const clockDoubler = doubles && channels === 6;
  const adcHz = clock.hz * (clockDoubler ? 2 : 1);
  const pixelHz = (adcHz * 3) / channels;
  const { sh3Disable, timingFromPins, pulseTiming, cds } = TIMING_MODES[mode];
  const { timing, fields } = windows(hardware);
  const needsOtherPhase = mode !== 'SH3' && readingOf(coreAssumptions, 'afePhase', hardware) === 'low-first';
  const activePixels = sensor.activePixels / sensor.taps;

  await port.line(0);
  await port.write({ resetRegisters: true });
  await port.write({
    serialUsesClock: true,
    inputProtection: false,
    blackLoop: false,
    channels,
    clockDoubler,
    clockRange: clockRangeFor(adcHz),
    ...{ sh3Disable, timingFromPins, pulseTiming, cds },
    ...(needsOtherPhase && { afePhase: channels === 6 ? 1 : 2 }),
    clampGating: true,
    vclpBufferDisable: inputs.referenceVolts !== undefined,
    vclpDivider: false,
    ...fields,
    windowWidth: activePixels - figures.windowDelayPixels,
  });
  await own(pixelHz);
  if (inputs.coupling === 'ac') {
    await port.write({ passiveBias: true });
    await port.wait(BIAS_TIME_CONSTANTS * (PASSIVE_BIAS.ohms + inputs.sourceOhms) * inputs.capacitorFarads);
    await port.write({ passiveBias: false });
  }
  // SH is high for the middle half of the interval.
  const intervalPixels = 4 * Math.ceil((sensor.minTransferNs * 1e-9 * pixelHz + 1) / 2);
  await port.timing({ intervalPixels, ...timing, ...pixelTiming(hardware, mode, pixelHz) });
  await port.line(intervalPixels + readoutPixelsFor(sensor));
}

/** Section 7.5.1: black, then white with the black average taken off, then black again. */
async function calibrate(
  port: FirmwarePort<CoreValues>,
  { tracksBlack = false }: Usage,
): Promise<CalibrationReport> {
  await port.show('white');
  await port.skip(CLAMP_LINES);
  await port.write({ blackDivisor: 8, blackFast: true, blackLoop: true });
  await port.converge(BLACK_LINES);
  const whiteLsb = Math.round(WHITE_TARGET_LSB * whiteShare(port.hardware));
  await port.write({ agcTarget: whiteLsb - 512, agcTolerance: 20, agcLines: AGC_LINES });
  await port.write({ agcSubtractsBlack: true, agcOn: true });
  await port.converge(AGC_LINES);
  if (await port.read('agcOn')) throw new RunError('the AGC did not end');
  await port.converge(BLACK_LINES);
  await port.write({ blackLoop: tracksBlack, fdacOnly: true, blackFast: false, blackDivisor: 64 });

  const status = await port.read('agcStatus');
  const report: Record<string, Record<string, number>> = {};
  for (const [bit, channel] of CHANNELS.entries()) {
    if (!port.hardware.wiring.outputs.includes(inputOf(channel))) continue;
    const fields = FIELDS[channel];
    const [cdsGain, pgaCode] = [await port.read(fields.cdsGain), await port.read(fields.pga)];
    report[inputOf(channel)] = {
      gain: cdsGain * pgaGain(pgaCode),
      cdsGain,
      pgaCode,
      cdacCode: await port.read(fields.cdac),
      fdacCode: await port.read(fields.fdac),
      agcError: (status >> bit) & 1,
    };
  }
  return report;
}

export function corePreset<Values extends CoreValues>(
  summary: string,
  figures: Figures,
  usage: Usage,
  own: (hardware: Hardware, pixelHz: number) => Partial<Values>,
): Preset<Values> {
  return {
    summary,
    board: usage.board,
    bringUp: (port) => bringUp(port, figures, usage, (pixelHz) => port.write(own(port.hardware, pixelHz))),
    calibrate: (port) => calibrate(port, usage),
  };
}
