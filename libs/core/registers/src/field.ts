/** Stands in a list of choices for a code that the datasheet reserves. */
export const reserved: unique symbol = Symbol('reserved');

/** What a bit sets off when the host changes it to 1. `latch` copies fields into the circuit that uses them. */
export type FieldEffect =
  | { readonly kind: 'reset-registers' | 'reset-machines' | 'restart-loops' }
  | { readonly kind: 'latch'; readonly fields: readonly string[] };

export interface FieldTraits {
  readonly access?: 'read-only' | 'self-clearing';
  /** Stays writable while the registers are locked. */
  readonly live?: boolean;
  readonly effect?: FieldEffect;
  /** The table's counters that go back to 0 when it is changed to 1. */
  readonly clears?: readonly string[];
  /** For a number: codes above this are reserved. */
  readonly topCode?: number;
  /** For a choice: what its reserved codes do, where the datasheet says. */
  readonly reservedActsAs?: number;
  /** Set for a field that is stored but changes nothing in the model: the reason why. */
  readonly unmodelled?: string;
}

/** A run of bits in a register, and what its codes mean. */
export interface Field<Value = unknown> extends FieldTraits {
  readonly lsb: number;
  readonly width: number;
  readonly summary: string;
  /** The meaning of each code, for a field that is not a number. */
  readonly choices?: readonly (Value | typeof reserved)[];
}

type Bits = number | readonly [msb: number, lsb: number];

const span = (bits: Bits): Pick<Field, 'lsb' | 'width'> =>
  typeof bits === 'number' ? { lsb: bits, width: 1 } : { lsb: bits[1], width: bits[0] - bits[1] + 1 };

export const uint = (bits: Bits, summary: string, traits?: FieldTraits): Field<number> => ({
  ...span(bits),
  summary,
  ...traits,
});

/** Codes past the end of `choices` are reserved. */
export const choice = <const Value>(
  bits: Bits,
  choices: readonly Value[],
  summary: string,
  traits?: FieldTraits,
): Field<Exclude<Value, symbol>> => ({
  ...span(bits),
  summary,
  choices: choices as readonly Exclude<Value, symbol>[],
  ...traits,
});

export const flag = (bit: number, summary: string, traits?: FieldTraits): Field<boolean> =>
  choice(bit, [false, true], summary, traits);

export const isReserved = ({ choices, topCode = Infinity }: Field, code: number): boolean =>
  choices ? code >= choices.length || choices[code] === reserved : code > topCode;

/** Unless the field says otherwise, a reserved code acts as the nearest defined code below it, or else the lowest. */
export function valueOf<Value>(field: Field<Value>, code: number): Value {
  if (field.choices === undefined) return code as Value;
  const defined = (value: Value | typeof reserved): value is Value => value !== reserved;
  if (!isReserved(field, code)) return field.choices[code] as Value;
  if (field.reservedActsAs !== undefined) return field.reservedActsAs as Value;
  return (field.choices.slice(0, code).findLast(defined) ?? field.choices.find(defined)) as Value;
}
