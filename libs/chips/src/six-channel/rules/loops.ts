import { activeSpan } from '@scantwin/sensor';
import { cdacStepVolts, fdacStepVolts } from '../analog';
import {
  activeChannels,
  type Context,
  isCharging,
  overlaps,
  readoutPixelsOf,
  type Window,
  windowsOf,
} from '../context';
import { TOP_CODE } from '../figures';
import { agcTargetLsb, isAgcOn, isBlackLoopOn } from '../loops';
import type { GradedRule } from './rule';

/** A trade that is wrong by more than this share of a coarse step shows as a jump in the black level. */
const TRADE_TOLERANCE = 0.1;

const leavesLine = (context: Context, window: Window | undefined): boolean =>
  window !== undefined && context.hostLinePixels > 0 && window.to > readoutPixelsOf(context);

export function blackRules(context: Context, withSensor: boolean): GradedRule[] {
  if (!isBlackLoopOn(context)) return [];
  const { r, sections } = context;
  const { clamp, black } = windowsOf(context);
  const section = sections.black;
  const where = `the black window, pixels ${black?.from} to ${(black?.to ?? 0) - 1},`;
  const lit = activeSpan(context.hardware.sensor);
  const trade = activeChannels(r)
    .map((channel) => cdacStepVolts(context) / fdacStepVolts(context, channel))
    .find((codes) => Math.abs(r.cdacThreshold / codes - 1) > TRADE_TOLERANCE);
  const window = { code: 'line-window', field: 'blackPixels', section } as const;
  return [
    {
      when: !black,
      code: 'calibration-setup',
      field: 'autoBlkclp',
      section,
      message: `the black loop is on, and waits for a ${r.autoBlkclp ? 'CLPIN' : 'BLKCLP'} pulse that never comes`,
      advice: 'Make the pulse, or clear 0x23 bit 2',
    },
    {
      ...window,
      when: leavesLine(context, black),
      message: `${where} runs past the end of the line, so the loop never takes a step`,
      assumed: 'the loop does not average across the end of a line',
      advice: 'Average fewer pixels, or lengthen the line',
    },
    {
      ...window,
      when: withSensor && overlaps(black, lit),
      severity: 'error',
      message: `${where} takes in active pixels, which start at ${lit.from}`,
      advice: 'Average fewer pixels, or start earlier',
    },
    {
      ...window,
      when: overlaps(black, clamp),
      message: `${where} overlaps CLPIN`,
      advice: 'Start BLKCLP after the input clamp has opened',
    },
    {
      when: !r.fdacOnly && trade !== undefined,
      code: 'calibration-setup',
      severity: 'warning',
      field: 'cdacThreshold',
      section,
      message: `the loop trades ${r.cdacThreshold} fine codes for a coarse one that is worth ${trade?.toFixed(0)}, so black jumps at each trade`,
      advice: "Set 0x25 and 0x26 to suit the fine DACs' range",
    },
  ];
}

export function whiteRules(context: Context): GradedRule[] {
  if (!isAgcOn(context)) return [];
  const { r, sections } = context;
  const { black, white } = windowsOf(context);
  const setup = { code: 'calibration-setup', section: sections.white } as const;
  const peakLsb = agcTargetLsb(context) + Math.max(r.redBlackTarget, r.greenBlackTarget, r.blueBlackTarget);
  return [
    {
      ...setup,
      when: isCharging(context),
      message:
        'the AGC runs while the input protection, PIB or AIB is on, so it does not see the true signal',
      advice: 'Turn them off, and let the line clamp settle first',
    },
    {
      ...setup,
      when: r.powerDown,
      severity: 'warning',
      field: 'powerDown',
      message: 'the AGC was started while the analog circuits are powered down, and waits for them',
      assumed: 'the state machines keep their contents in power-down',
      advice: 'Clear 0x00 bit 4, and let the inputs settle first',
    },
    {
      ...setup,
      when: !r.serialUsesClock && r.agcStatus !== 0,
      severity: 'warning',
      field: 'serialUsesClock',
      message: "the serial port is not on MCLK, so the AGC's status keeps the errors of an earlier run",
      advice: 'Set 0x01 bit 3 before starting it',
    },
    {
      ...setup,
      when: r.agcLines === 0,
      field: 'agcLines',
      message: 'the AGC was started with a duration of 0, so it does not run',
      assumed: 'a run of 0 lines does nothing',
      advice: 'Set 0x2E to 1 or more',
    },
    {
      ...setup,
      when: !white,
      field: 'windowReference',
      message: `the AGC waits for a ${r.windowReference} pulse that never comes`,
      advice: 'Make the pulse, or count from the other one (0x28 bit 5)',
    },
    {
      ...setup,
      when: r.windowWidth < r.peakPixels,
      field: 'windowWidth',
      message: `the white window has ${r.windowWidth} pixels, too few for an average of ${r.peakPixels}, so the AGC sees a peak of 0`,
      advice: 'Set 0x2C and 0x2D before starting it',
    },
    {
      ...setup,
      when: r.agcSubtractsBlack && white !== undefined && !black,
      field: 'agcSubtractsBlack',
      message: 'the AGC is to subtract the black average, and no pulse starts a black window',
      advice: 'Pulse BLKCLP, or set 0x23 bit 3',
    },
    {
      ...setup,
      when: r.agcSubtractsBlack && r.blackLoop && peakLsb - r.agcTolerance > TOP_CODE,
      field: 'agcTarget',
      message: `the white and black targets add up to ${peakLsb}, beyond the ADC's range`,
      advice: 'Lower one of them',
    },
    {
      when: leavesLine(context, white),
      code: 'line-window',
      field: 'windowWidth',
      section: sections.white,
      message: `the white window, pixels ${white?.from} to ${(white?.to ?? 0) - 1}, runs past the end of the line`,
      advice: 'Start it earlier, or narrow it',
    },
  ];
}

export function patternRules(context: Context): GradedRule[] {
  const { r, sections } = context;
  if (!r.patternEnable) return [];
  const { white } = windowsOf(context);
  const section = sections.patterns;
  const isEmpty = !white || r.windowWidth === 0 || leavesLine(context, { ...white, to: white.from + 1 });
  return [
    {
      when: true,
      code: 'test-pattern-on',
      field: 'patternEnable',
      section,
      message: `the ${r.pattern} test pattern replaces the image`,
      advice: 'Clear 0x38 bit 7 to scan',
    },
    {
      when: isEmpty,
      code: 'pattern-setup',
      field: 'windowWidth',
      section,
      message: "the test pattern's window holds no pixel of the line",
      advice: `Set its start and width (0x2A to 0x2D), and pulse ${r.windowReference}`,
    },
    {
      when: r.pattern !== 'fixed' && r.patternPitch === 0,
      code: 'pattern-setup',
      field: 'patternPitch',
      section,
      message: "the test pattern's pitch is 0",
      assumed: 'a pitch of 0 acts as 1',
      advice: 'Set 0x3B',
    },
  ];
}
