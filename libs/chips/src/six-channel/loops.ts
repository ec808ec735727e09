import {
  combinedLoops,
  type GainSearch,
  type Knob,
  type LoopSettings,
  type OffsetServo,
  stepGainSearch,
  stepOffsetServo,
} from '@scantwin/calibration';
import { assumedText, readingOf } from '../assumptions';
import type { Calibration } from '../chip';
import { fdacStepVolts } from './analog';
import {
  activeChannels,
  clocksOf,
  type Context,
  FIELDS,
  gainOf,
  inputOf,
  isCharging,
  readoutPixelsOf,
  windowsOf,
} from './context';
import { CLAMP_SWITCH_OHMS, FDAC, LOCK_UP_GAIN, LSB_PER_VOLT, TOP_CODE } from './figures';
import { CHANNELS } from './registers';
import { samplePulses, timingModeOf, widthOf } from './sampling';

const knob = ({ file }: Context, field: string): Knob => ({
  field,
  code: file.code(field),
  topCode: 2 ** file.table.field(field).width - 1,
});

export const isBlackLoopOn = ({ r, file }: Context): boolean =>
  r.blackLoop && (r.blackLines === 'endless' || file.code('blackLinesRun') < r.blackLines);

const isAgcPinHeld = ({ r, pins }: Context): boolean =>
  !r.agcPinDisable && pins.AGC_ONB === (r.agcPinActive === 'high' ? 1 : 0);

export const isAgcOn = (context: Context): boolean => context.r.agcOn || isAgcPinHeld(context);

export const agcTargetLsb = ({ r }: Context): number => 512 + r.agcTarget;

/** The fields that only the AGC reads. Its window also serves the test patterns. */
const AGC_SETTINGS = ['agcLines', 'agcTarget', 'agcTolerance', 'agcBlackDivisor', 'agcSearch'];

export const agcOf = (context: Context): Calibration => ({
  name: 'the AGC',
  field: 'agcOn',
  section: context.sections.white,
  howToStart: 'On the white reference, set 0x28 bit 0, or pulse AGC_ONB with 0x28 bit 4 clear',
  howToEnd: 'Release AGC_ONB, and wait until 0x28 bit 0 reads 0',
  progress() {
    const { r, file } = context;
    if (!isAgcOn(context)) return undefined;
    const linesRun = file.code('agcLinesRun');
    const lines = isAgcPinHeld(context) && linesRun >= r.agcLines ? Infinity : r.agcLines;
    return { linesRun, lines, movesGain: true, isOnTarget: false };
  },
  isSetUp: () => context.r.agcLines > 0 && !context.file.areAtReset(AGC_SETTINGS),
  results: () => activeChannels(context.r).map((channel) => FIELDS[channel].pga),
  whiteTargetLsb: agcTargetLsb(context),
});

export const blackLoopOf = (context: Context): Calibration => ({
  name: 'the black loop',
  field: 'blackLoop',
  section: context.sections.black,
  howToStart: 'Set 0x23 bit 2',
  howToEnd: 'Let the lines that 0x23 bits 7:6 ask for pass before clearing it',
  progress() {
    const { r, file } = context;
    if (!isBlackLoopOn(context)) return undefined;
    const linesRun = file.code('blackLinesRun');
    // It is on from the reset, so to stop it before its first line is only to set it up.
    if (r.blackLines === 'endless' || linesRun === 0)
      return { linesRun, lines: Infinity, movesGain: false, isOnTarget: true };
    return { linesRun, lines: r.blackLines, movesGain: false, isOnTarget: false };
  },
  isSetUp: () => context.r.blackLines !== 'endless',
  results: () => activeChannels(context.r).flatMap((channel) => [FIELDS[channel].cdac, FIELDS[channel].fdac]),
});

/** Section 7.3.1: after the protection, PIB or AIB, the line clamp needs five time constants of its switch. */
function settlingLinesOf(context: Context): number | undefined {
  const { r, hardware } = context;
  if (!isCharging(context)) return undefined;
  const { coupling, sourceOhms, capacitorFarads } = hardware.inputs;
  const { clamp } = windowsOf(context);
  const { sample } = samplePulses(context, timingModeOf(context), 'r1');
  const closedPixels =
    (clamp ? clamp.to - clamp.from : 0) * (r.clampGating ? (sample ? widthOf(sample) : 0) : 1);
  if (coupling === 'dc' || closedPixels === 0) return 1;
  const seconds = 5 * (CLAMP_SWITCH_OHMS + sourceOhms) * capacitorFarads;
  return Math.ceil((seconds * clocksOf(context).pixelHz) / closedPixels);
}

function servoOf(context: Context, isAgcRunning: boolean): OffsetServo {
  const { r, sections, assumptions, hardware } = context;
  const locksUp = readingOf(assumptions, 'lockUp', hardware) === 'high-gain';
  const assumed = locksUp ? assumedText(assumptions, 'lockUp', hardware) : undefined;
  return {
    channels: activeChannels(r).map((channel) => {
      const { cdac, fdac, blackTarget } = FIELDS[channel];
      const gain = gainOf(r, channel);
      const stepLsb = fdacStepVolts(context, channel) * LSB_PER_VOLT * gain;
      return {
        name: inputOf(channel),
        targetLsb: r[blackTarget],
        fine: { ...knob(context, fdac), zeroCode: FDAC.zeroCode, stepLsb },
        coarse: r.fdacOnly
          ? undefined
          : { ...knob(context, cdac), lowestCode: 1, sticks: locksUp && gain >= LOCK_UP_GAIN, assumed },
      };
    }),
    share: 1 / (isAgcRunning ? r.agcBlackDivisor : r.blackDivisor),
    fast: r.blackFast
      ? { share: r.fastShare, thresholdLsb: r.fastThreshold, hysteresisLsb: r.fastHysteresis }
      : undefined,
    tradeCodes: r.cdacThreshold,
    settlingLines: settlingLinesOf(context),
    counter:
      r.blackLines === 'endless' ? undefined : { ...knob(context, 'blackLinesRun'), topCode: r.blackLines },
    section: sections.black,
  };
}

function searchOf(context: Context): GainSearch {
  const { r, sections } = context;
  return {
    channels: activeChannels(r).map((channel) => ({
      name: inputOf(channel),
      pga: knob(context, FIELDS[channel].pga),
      statusBit: CHANNELS.indexOf(channel),
    })),
    search: r.agcSearch,
    targetLsb: agcTargetLsb(context),
    toleranceLsb: r.agcTolerance,
    topLsb: TOP_CODE,
    subtractsBlack: r.agcSubtractsBlack,
    runField: 'agcOn',
    counter: knob(context, 'agcLinesRun'),
    lines: r.agcLines,
    isHeld: isAgcPinHeld(context),
    status: { ...knob(context, 'agcStatus'), clearsAtStart: r.serialUsesClock },
    section: sections.white,
  };
}

/** A loop whose pulse never comes waits for it. */
export function loopsOf(context: Context): LoopSettings | undefined {
  if (!isBlackLoopOn(context) && !isAgcOn(context)) return undefined;
  const { black, white } = windowsOf(context);
  const servos = black !== undefined && black.to <= readoutPixelsOf(context) && isBlackLoopOn(context);
  const searches = white !== undefined && isAgcOn(context);
  if (!servos && !searches) return undefined;
  return combinedLoops(
    {
      black: { fromPixel: black?.from ?? 0, pixels: black ? black.to - black.from : 0 },
      white: searches
        ? { fromPixel: white.from, toPixel: white.to, averaged: context.r.peakPixels, stepPixels: 1 }
        : undefined,
    },
    // The front end asks only for the windows, so the rest is decoded when a step is taken.
    {
      black: servos ? (...line) => stepOffsetServo(servoOf(context, searches))(...line) : undefined,
      white: searches ? (...line) => stepGainSearch(searchOf(context))(...line) : undefined,
    },
  );
}
