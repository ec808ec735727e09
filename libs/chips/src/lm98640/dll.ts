import { readingOf } from '../assumptions';
import type { HostChange } from '../chip';
import { assumptions } from './assumptions';
import type { Context } from './context';
import { legalClockHz } from './figures';
import { table, type Values } from './registers';

export const RANGE_FIELDS = ['inclkRange', 'dllRange'] as const;
type RangeField = (typeof RANGE_FIELDS)[number];

/** Each choice is named by its ends, in MHz. Both ends belong to it. */
export function rangeHz(range: Values[RangeField]): { min: number; max: number } {
  const [min, max] = range.split('-').map((megahertz) => 1e6 * Number(megahertz));
  return { min, max };
}

/** A clock that no range holds is reported as that alone, so it counts as the nearest legal one. */
export function suitsClock(range: Values[RangeField], clockHz: number): boolean {
  const { min, max } = rangeHz(range);
  return legalClockHz(clockHz) >= min && legalClockHz(clockHz) <= max;
}

export const rangeFor = <Field extends RangeField>(field: Field, clockHz: number): Values[Field] =>
  (table.field(field).choices as Values[Field][]).find((range) =>
    suitsClock(range, clockHz),
  ) as Values[Field];

export const rangesSuit = ({ r, clockHz }: Context): boolean =>
  RANGE_FIELDS.every((field) => suitsClock(r[field], clockHz));

/** The DLL still holds a false lock that an earlier range gave it at this clock. */
export const isStuck = ({ latched, clockHz, hardware }: Context): boolean =>
  readingOf(assumptions, 'falseLock', hardware) === 'lasts' && latched.dllStuckAtHz === Math.ceil(clockHz);

export const isFalselyLocked = (context: Context): boolean =>
  context.clockHz > 0 && (!rangesSuit(context) || isStuck(context));

const addressOf = (field: string): number => table.field(field).slices[0].address;
const DLL_RESET_BIT = 0x01;

/**
 * A range for a slower clock lets the delay line span two periods. That is a stable lock, so it is assumed to outlast
 * the range that caused it, until the DLL is reset or the clock changes.
 */
export function dllLatches({ r, clockHz }: Context, { kind, write }: HostChange): Record<string, number> {
  if (!write) return kind === 'clock' ? { dllStuckAtHz: 0 } : {};
  const isTooSlow = RANGE_FIELDS.some((field) => rangeHz(r[field]).max < legalClockHz(clockHz));
  if (isTooSlow) return write.address === addressOf('dllRange') ? { dllStuckAtHz: Math.ceil(clockHz) } : {};
  return write.address === addressOf('dllReset') && write.value & DLL_RESET_BIT ? { dllStuckAtHz: 0 } : {};
}
