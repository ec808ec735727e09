import type { RegisterFile } from '@scantwin/registers';
import type { Conditions } from '../conditions';
import type { Registers, Values } from './registers';
import type { Colour } from './registers/names';

/** What every part of the decoder reads. */
export interface Context extends Conditions {
  readonly file: RegisterFile<Registers>;
  /** The fields' values. */
  readonly r: Values;
}

export const INPUTS: Readonly<Record<Colour, string>> = { red: 'R', green: 'G', blue: 'B' };

const COLOUR_PAIRS = { RG: ['red', 'green'], GB: ['green', 'blue'], RB: ['red', 'blue'] } as const;

/** The inputs that are converted, red first. Datasheet table 6. */
export function activeColours(r: Values): readonly Colour[] {
  if (r.channels === 3) return ['red', 'green', 'blue'];
  if (r.channels === 2)
    return COLOUR_PAIRS[({ 'R/RG': 'RG', 'G/GB': 'GB', 'B/RB': 'RB' } as const)[r.colourSelect]];
  return [({ 'R/RG': 'red', 'G/GB': 'green', 'B/RB': 'blue' } as const)[r.colourSelect]];
}

/** Indices into `activeColours`, in the order that the ADC takes them. */
export function conversionOrder(r: Values): number[] {
  const forward = activeColours(r).map((_, index) => index);
  return r.colourOrder === 'forward' ? forward : forward.reverse();
}

/** The lamp whose exposure each line of a CIS sequence reads out. Empty where lamps do not take turns. */
export function lampSequence(r: Values): readonly (Colour | 'infrared')[] {
  if (r.sensorMode === 'ccd' || r.shIntervals === 1) return [];
  return r.shIntervals === 2
    ? COLOUR_PAIRS[r.cisColours]
    : (['red', 'green', 'blue', 'infrared'] as const).slice(0, r.shIntervals);
}

/** Whose gain and offset registers an input uses in a line: its own, or in CISb mode the lamp's (7.4.15.4). */
export function coefficientColour(r: Values, input: Colour, indexInSequence: number): Colour {
  const lamp = r.sensorMode === 'cis-b' ? lampSequence(r).at(indexInSequence) : undefined;
  return lamp === undefined ? input : lamp === 'infrared' ? 'red' : lamp;
}

/** The colours whose gain and offset registers some line uses. */
export const usedColours = (r: Values): Colour[] => [
  ...new Set(
    Array.from({ length: r.shIntervals }, (_, line) =>
      activeColours(r).map((input) => coefficientColour(r, input, line)),
    ).flat(),
  ),
];

/** Pixels from the end of the SH interval: `from` is in the window, `to` is not. */
export interface Window {
  readonly from: number;
  readonly to: number;
}

export const windowsOf = (r: Values): Record<'clamp' | 'black' | 'active', Window> => ({
  clamp: r.autoClamp ? { from: r.clampStart, to: r.clampEnd } : { from: 0, to: 0 },
  black: { from: r.blackStart, to: r.blackStart + r.blackPixels },
  active: { from: r.activeStart * r.lineMultiplier, to: r.activeEnd * r.lineMultiplier + 1 },
});
