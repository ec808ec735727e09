import type { Remedy } from '@scantwin/checks';

/** The field that a host would change, for each remedy that the chip has one for. */
export type Remedies<Field extends string = string> = Readonly<Partial<Record<Remedy, Field>>>;

/** Of fields that serve different pixels of a line, the highest is the one to lower, and the lowest the one to raise. */
export function lowestAndHighest<Field extends string>(
  fields: readonly Field[],
  valueOf: (field: Field) => number,
): { lowest: Field; highest: Field } {
  const sorted = fields.toSorted((a, b) => valueOf(a) - valueOf(b));
  return { lowest: sorted[0], highest: sorted[sorted.length - 1] };
}
