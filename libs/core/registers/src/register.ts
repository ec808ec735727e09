import { type Field, type FieldTraits, uint } from './field';

export type Fields = Readonly<Record<string, Field>>;

/** One byte of the address space. */
export interface RegisterByte {
  readonly name: string;
  /** The page in the high byte, the address on that page in the low. */
  readonly address: number;
  /** How many of its low bits belong to the register. */
  readonly width: number;
}

/** One byte, or several that hold one value between them, the most significant first. */
export interface Register<Declared extends Fields = Fields> {
  readonly bytes: readonly RegisterByte[];
  readonly reset: number;
  readonly fields: Declared;
  /** Bits that the datasheet calls reserved, and not merely unused. They must keep their reset value. */
  readonly reservedBits: number;
}

interface Options {
  readonly reset?: number;
  readonly reservedBits?: number;
}

export const page = (number: number, address: number): number => (number << 8) | address;

export const register = <Declared extends Fields>(
  name: string,
  address: number,
  { reset = 0, reservedBits = 0 }: Options,
  fields: Declared,
): Register<Declared> => ({ bytes: [{ name, address, width: 8 }], reset, reservedBits, fields });

/** A property with a computed name that keeps its type. */
export const named = <Name extends string, Value>(name: Name, value: Value): Record<Name, Value> =>
  ({ [name]: value }) as Record<Name, Value>;

/** The fields that `make` gives for each item, as one set. */
export const each = <Item, Made extends Fields>(
  items: readonly Item[],
  make: (item: Item, index: number) => Made,
): Made => Object.assign({}, ...items.map(make)) as Made;

/** A register that holds one field, of the same name. */
export const single = <Name extends string, Value>(
  name: Name,
  address: number,
  reset: number,
  field: Field<Value>,
): Register<Record<Name, Field<Value>>> => register(name, address, { reset }, named(name, field));

interface WideOptions {
  readonly reset?: number;
  /** The bits in each address, the most significant first. */
  readonly widths?: readonly number[];
  /** Reserved bits below the number, for one that is aligned to the top of its last register. */
  readonly padBits?: number;
}

/** A number spread over consecutive addresses. */
export function wide<Name extends string>(
  name: Name,
  address: number,
  { reset = 0, widths = [8, 8], padBits = 0 }: WideOptions,
  summary: string,
  traits?: FieldTraits,
): Register<Record<Name, Field<number>>> {
  const suffix = (index: number): string => (widths.length === 2 ? ['Msb', 'Lsb'][index] : String(index));
  const bits = widths.reduce((sum, width) => sum + width);
  return {
    bytes: widths.map((width, index) => ({ name: name + suffix(index), address: address + index, width })),
    reset: reset * 2 ** padBits,
    reservedBits: 2 ** padBits - 1,
    fields: named(name, uint([bits - 1, padBits], summary, traits)),
  };
}
