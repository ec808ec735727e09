import { RegisterFile } from '@scantwin/registers';
import { readingOf } from '../assumptions';
import type { LineWindows } from '../chip';
import type { Conditions } from '../conditions';
import { hostTimingOf } from '../host-timing';
import { assumptions } from './assumptions';
import { partsOf } from './parts';
import { type Channel, CHANNELS, table, type Values } from './registers';

/** What every part of the decoder reads. */
export interface Context extends Conditions {
  /** The fields' values. */
  readonly r: Values;
}

export const valuesOf = (registers: Uint8Array): Values =>
  new RegisterFile(table, registers).values as Values;

export const INPUTS: Readonly<Record<Channel, string>> = { ch1: 'CH1', ch2: 'CH2' };

/** The host must turn one mode on and the other off. */
export function samplingOf({ r, hardware }: Context): 'hold' | 'cds' | 'none' {
  if (r.holdEnable && r.cdsEnable) return readingOf(assumptions, 'bothModes', hardware);
  return r.holdEnable ? 'hold' : r.cdsEnable ? 'cds' : 'none';
}

/** Whether CLPIN closes the input clamp only during CLAMP. */
export const isClampGated = (context: Context): boolean =>
  context.r.clampGating &&
  (samplingOf(context) !== 'hold' || readingOf(assumptions, 'holdGating', context.hardware) === 'gated');

export const BLOCKS = ['Reference', 'Pga', 'Adc'] as const;

/** The parts of a channel that are powered down. */
export const blocksDown = (r: Values, channel: Channel): (typeof BLOCKS)[number][] =>
  BLOCKS.filter((block) => r[`${channel}${block}PowerDown`]);

/** The powered-down blocks that stop a channel. With joined reference pins, either buffer serves ("Powerdown Modes"). */
export function blocksMissing({ r, hardware }: Context, channel: Channel): (typeof BLOCKS)[number][] {
  const isShared =
    partsOf(hardware).referencesTied === 1 && CHANNELS.some((any) => !r[`${any}ReferencePowerDown`]);
  return blocksDown(r, channel).filter((block) => block !== 'Reference' || !isShared);
}

/** Where CLPIN rises, in pixels from the start of the line's period. Undefined if it never does. */
export function clpinPixel(conditions: Conditions): number | undefined {
  const { intervalPixels, clampFrom, clampTo } = hostTimingOf(conditions);
  const pixel = intervalPixels + clampFrom;
  return clampTo > clampFrom && pixel < conditions.hostLinePixels ? pixel : undefined;
}

/**
 * Whether a pixel, counted from the start of its line's period, takes the odd CDS path. The paths take turns whatever
 * the lines do, so an odd period swaps them in every other line.
 */
export const isOddPixel = ({ hostLinePixels }: Conditions, scanLine: number, pixel: number): boolean =>
  ((scanLine % 2) * hostLinePixels + pixel) % 2 === 1;

/** The lines after which the paths repeat. */
export const pathCycle = ({ hostLinePixels }: Conditions): number[] => (hostLinePixels % 2 ? [0, 1] : [0]);

/** The host's CLPIN. The chip has no other window. */
export function pulseWindows(conditions: Conditions): LineWindows {
  const { clampFrom, clampTo } = hostTimingOf(conditions);
  return { clamp: clpinPixel(conditions) === undefined ? undefined : { from: clampFrom, to: clampTo } };
}
