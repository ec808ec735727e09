import { hex, InputError, unknownName } from '@scantwin/diagnostics';
import { parseAddress, type RegisterAddress } from './address';
import { type Field, uint } from './field';
import { type Register, single } from './register';

/** The part of a field that lies in one byte. */
export interface Slice {
  readonly address: number;
  readonly lsb: number;
  readonly width: number;
  /** The place of these bits in the field's code. */
  readonly shift: number;
}

export interface PlacedField extends Field {
  readonly name: string;
  readonly reset: number;
  /** The most significant first. */
  readonly slices: readonly Slice[];
}

export interface PlacedByte {
  readonly name: string;
  readonly address: number;
  /** The index in a register file. */
  readonly index: number;
  readonly reset: number;
  readonly reservedBits: number;
  readonly parts: readonly { readonly field: PlacedField; readonly mask: number; readonly lsb: number }[];
}

/** What a register file holds besides registers. No address reaches these, and no listing shows them. */
export interface Internals {
  /** The loops' counters. A write to a field that `clears` a counter resets that counter. */
  readonly counters?: readonly string[];
  /** Names that a pin can set, each of which sets a field unless another forbids it. */
  readonly gates?: Readonly<Record<string, { readonly sets: string; readonly unless: string }>>;
}

/** Fields are up to 42 bits wide, so this uses arithmetic, not 32-bit shifts. */
export const bitsOf = (value: number, lsb: number, width: number): number =>
  Math.floor(value / 2 ** lsb) % 2 ** width;

const fold = (name: string): string => name.toLowerCase().replace(/[_-]/g, '');

function slicesOf({ bytes }: Register, field: Field): Slice[] {
  let top = bytes.reduce((sum, byte) => sum + byte.width, 0);
  return bytes.flatMap(({ address, width }) => {
    top -= width;
    const low = Math.max(field.lsb, top);
    const high = Math.min(field.lsb + field.width, top + width);
    return high > low ? [{ address, lsb: low - top, width: high - low, shift: low - field.lsb }] : [];
  });
}

/** A chip's registers, indexed by address and by name. It refuses overlaps and repeated names. */
export class RegisterTable<Registers extends readonly Register[] = readonly Register[]> {
  readonly bytes: PlacedByte[] = [];
  readonly fields: PlacedField[] = [];
  /** The length of a register file: the registers, and then the counters. */
  readonly size: number;
  private readonly byAddress = new Map<number, PlacedByte>();
  private readonly byName = new Map<string, PlacedField>();

  /** @param pageAddress Where the page register stands, on every page, if the chip has pages. */
  constructor(
    readonly registers: Registers,
    readonly pageAddress?: number,
    readonly internals: Internals = {},
  ) {
    for (const register of registers) this.place(register);
    const { counters = [] } = internals;
    counters.forEach((name, index) => this.place(single(name, -1 - index, 0, uint([7, 0], 'A counter'))));
    this.size = this.bytes.length;
    for (const list of [this.bytes, this.fields]) list.length -= counters.length;
  }

  at(address: number): PlacedByte | undefined {
    return this.byAddress.get((address & 0xff) === this.pageAddress ? address & 0xff : address);
  }

  has(field: string): boolean {
    return this.byName.has(field);
  }

  field(name: string): PlacedField {
    const field = this.byName.get(name);
    if (field) return field;
    throw unknownName('field', name, [...this.byName.keys()]);
  }

  /** Finds a field or a register by a name as people type it: any case, with or without underscores; or by its `label`. */
  find(name: string): PlacedField | PlacedByte {
    const address = parseAddress(name);
    if (address) return this.byteAt(address, name);
    const all = [...this.fields, ...this.bytes];
    const found = all.find((entry) => fold(entry.name) === fold(name));
    if (found) return found;
    throw unknownName('register or field', name, [...new Set(all.map((entry) => entry.name))]);
  }

  /** An address as the console takes it. */
  label(address: number): string {
    return this.pageAddress === undefined ? hex(address) : `${address >> 8}:${hex(address & 0xff)}`;
  }

  private byteAt({ page, address }: RegisterAddress, text: string): PlacedByte {
    if (page === undefined && this.pageAddress !== undefined && address !== this.pageAddress)
      throw new InputError(`give the page of register ${text}, as in 0:${text}`);
    const found = address <= 0xff && (page ?? 0) <= 0xff ? this.at(((page ?? 0) << 8) | address) : undefined;
    if (!found) throw new InputError(`there is no register at ${text}`);
    return found;
  }

  private place(register: Register): void {
    const fields = Object.entries(register.fields).map(([name, field]): PlacedField => ({
      ...field,
      name,
      reset: bitsOf(register.reset, field.lsb, field.width),
      slices: slicesOf(register, field),
    }));
    for (const field of fields) {
      if (this.byName.has(field.name)) throw new Error(`field ${field.name} is declared twice`);
      this.byName.set(field.name, field);
      this.fields.push(field);
    }
    let top = register.bytes.reduce((sum, byte) => sum + byte.width, 0);
    for (const { name, address, width } of register.bytes) {
      if (this.byAddress.has(address)) throw new Error(`address ${this.label(address)} is declared twice`);
      top -= width;
      const parts = fields.flatMap((field) =>
        field.slices
          .filter((slice) => slice.address === address)
          .map(({ lsb, width }) => ({ field, lsb, mask: ((1 << width) - 1) << lsb })),
      );
      const reservedBits = bitsOf(register.reservedBits, top, width);
      parts.reduce((taken, { field, mask }) => {
        if (taken & mask) throw new Error(`field ${field.name} overlaps another in ${name}`);
        return taken | mask;
      }, reservedBits);
      const reset = bitsOf(register.reset, top, width);
      const byte = {
        name,
        address,
        index: this.bytes.length,
        reset,
        reservedBits,
        parts,
      };
      this.byAddress.set(address, byte);
      this.bytes.push(byte);
    }
  }
}
