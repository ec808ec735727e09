import type { ChannelSettings } from '@scantwin/analog';
import { blackErrorLsb, integratorLoop, type LoopSettings, measureLine } from '@scantwin/calibration';
import { readingOf } from '../assumptions';
import { assumptions } from './assumptions';
import { type Context, windowOf } from './context';
import {
  ADC_REFERENCE_VOLTS,
  BLACK_PIXELS_AVERAGED,
  CODES,
  DAC_MAX_STEPS,
  HIGHEST_BLACK_LEVEL,
  MIN_BLKCLP_CLOCKS,
} from './figures';
import { dacStepLsb, type Parts } from './parts';
import { offsetCode, offsetSteps } from './registers';

/** The pixels that the loop averages, if BLKCLP is long enough for it to act. */
export function averagedOf(context: Context): { fromPixel: number; pixels: number } | undefined {
  const { fromPixel, toPixel, pixels } = windowOf(context, 'black');
  if (pixels < MIN_BLKCLP_CLOCKS) return undefined;
  const isFirst = readingOf(assumptions, 'blackAverage', context.conditions.hardware) === 'first';
  return { fromPixel: isFirst ? fromPixel : toPixel - BLACK_PIXELS_AVERAGED, pixels: BLACK_PIXELS_AVERAGED };
}

/** How far the DAC lifts black, and the highest target that the datasheet allows. */
export function blackReachOf(parts: Parts): { reachLsb: number; promisedLsb: number } {
  const reachLsb = DAC_MAX_STEPS * dacStepLsb(parts);
  const plainLsb = (HIGHEST_BLACK_LEVEL * ADC_REFERENCE_VOLTS) / parts.adcReferenceVolts;
  return { reachLsb, promisedLsb: Math.max(reachLsb, plainLsb) };
}

/** "Black Level Clamp". */
export function loopsOf(context: Context): LoopSettings | undefined {
  const { r } = context;
  const { hardware } = context.conditions;
  const { reachLsb, promisedLsb } = blackReachOf(context.parts);
  const window = r.autoBlack && !r.offsetOutput ? averagedOf(context) : undefined;
  return (
    window &&
    integratorLoop({
      window,
      targetLsb: r.blackLevel,
      stepsPerLsb: 1 / r.integration,
      steps: offsetSteps(r.offset0, hardware),
      maxSteps: DAC_MAX_STEPS,
      slackLsb: r.blackLevel <= promisedLsb ? Math.max(r.blackLevel - reachLsb, 0) : 0,
      writesFor(steps) {
        const code = offsetCode(steps, hardware);
        return { offset0: code, offset1: code, offset2: code, offset3: code };
      },
      section: 'Black Level Clamp',
      advice:
        "Pulse BLKCLP and ACLP on black pixels, choose a nearer target, or widen the DAC's range. To set the offsets yourself, clear 0x0C bit 3",
    })
  );
}

/** With the offset output on, the bus carries the line's scaled error, in two's complement. */
export function offsetOutputOf(context: Context): ChannelSettings['rewrite'] {
  const { offsetOutput, blackLevel, integration } = context.r;
  if (!offsetOutput) return undefined;
  const black = averagedOf(context);
  return (codes, intervalPixels) => {
    const errorLsb = black
      ? blackErrorLsb(blackLevel, measureLine({ black }, [codes.subarray(intervalPixels)])[0])
      : 0;
    codes.fill(Math.max(Math.round(errorLsb / integration), -CODES / 2) & (CODES - 1));
  };
}
