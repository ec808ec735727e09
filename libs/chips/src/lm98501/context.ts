import { activeSpan } from '@scantwin/sensor';
import type { LineWindows } from '../chip';
import type { Conditions } from '../conditions';
import type { Hardware } from '../hardware';
import { type HostTiming, hostTimingOf } from '../host-timing';
import type { Rule as AnyRule } from '../rules';
import { type Parts, parts } from './parts';
import type { Values } from './registers';

export const INPUT = 'VIN';

export type Rule = AnyRule<keyof Values>;

/** What every part of the decoder reads. */
export interface Context {
  readonly conditions: Conditions;
  /** The fields' values. */
  readonly r: Values;
  readonly parts: Parts;
  readonly host: HostTiming;
  readonly readoutPixels: number;
}

export const partsOf = (hardware: Hardware): Parts => ({ ...parts, ...hardware.parts });

export function contextOf(r: Values, conditions: Conditions): Context {
  const host = hostTimingOf(conditions);
  const readoutPixels = conditions.hostLinePixels - host.intervalPixels;
  return { conditions, r, parts: partsOf(conditions.hardware), host, readoutPixels };
}

/** Where one of the host's line pulses is high, cut off at the line's end. The host's CLPIN drives ACLP. */
export function windowOf(
  { host, readoutPixels }: Context,
  pulse: 'clamp' | 'black' | 'bol',
): { fromPixel: number; toPixel: number; pixels: number } {
  const fromPixel = host[`${pulse}From`];
  const pixels = Math.max(Math.min(host[`${pulse}To`], readoutPixels) - fromPixel, 0);
  return { fromPixel, toPixel: fromPixel + pixels, pixels };
}

/** The sensor's active pixels. */
export function litPixelsOf({ conditions }: Context): { fromPixel: number; toPixel: number } {
  const { from, to } = activeSpan(conditions.hardware.sensor);
  return { fromPixel: from, toPixel: to };
}

export function pulseWindows(context: Context): LineWindows {
  const [clamp, black] = (['clamp', 'black'] as const).map((pulse) => {
    const { fromPixel, toPixel } = windowOf(context, pulse);
    return { from: fromPixel, to: toPixel };
  });
  return { clamp, black };
}
