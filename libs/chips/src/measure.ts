/** What a field's code stands for. A gain is a ratio, and has no unit. */
export interface Measure {
  readonly value: number;
  readonly unit: 'gain' | 'V' | 'LSB' | 's' | 'pixels';
}

export type MeasureEntry<Name extends string> = readonly [field: Name, value: number, unit: Measure['unit']];

/** By field. Each is nominal, and is of that field's own stage alone. */
export type Measures = Readonly<Record<string, Measure>>;

export const measuresFrom = (entries: readonly MeasureEntry<string>[]): Measures =>
  Object.fromEntries(entries.map(([field, value, unit]) => [field, { value, unit }]));
