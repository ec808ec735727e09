import { type Diagnostic, diagnostic, hex, InputError } from '@scantwin/diagnostics';
import { type Field, type FieldEffect, isReserved, valueOf } from './field';
import type { Register } from './register';
import { bitsOf, type PlacedByte, type PlacedField, type RegisterTable } from './table';

type Intersection<Union> = (Union extends unknown ? (all: Union) => void : never) extends (
  all: infer All,
) => void
  ? All
  : never;
type AllFields<Registers extends readonly Register[]> = Intersection<Registers[number]['fields']>;

/** Every field of a table, by name, with the type of its value. */
export type FieldValues<Registers extends readonly Register[]> = {
  readonly [Name in keyof AllFields<Registers>]: AllFields<Registers>[Name] extends Field<infer Value>
    ? Value
    : never;
};

export interface WriteRules {
  /** Says why the host may not change `field` now by writing `value` to its register, if it may not. */
  refusal(field: PlacedField, value: number): Diagnostic | undefined;
  /** The present codes of the read-only fields that follow the conditions. */
  status?(): Readonly<Record<string, number>>;
  /** The datasheet section of the register table. */
  readonly section: string;
}

const prototypes = new WeakMap<RegisterTable, object>();

/** Getters that decode each field on demand, built once for a table. */
function valuesPrototype(table: RegisterTable): object {
  let prototype = prototypes.get(table);
  if (!prototype) {
    prototype = {};
    prototypes.set(table, prototype);
    for (const field of table.fields) {
      Object.defineProperty(prototype, field.name, {
        get(this: { $file: RegisterFile }): unknown {
          return valueOf(field, this.$file.code(field.name));
        },
      });
    }
  }
  return prototype;
}

function resetBytes(table: RegisterTable): Uint8Array {
  const bytes = new Uint8Array(table.size);
  for (const { index, reset } of table.bytes) bytes[index] = reset;
  return bytes;
}

/** The contents of a chip's registers. It works on `bytes` in place. */
export class RegisterFile<Registers extends readonly Register[] = readonly Register[]> {
  /** A live view of every field's value. */
  readonly values: FieldValues<Registers>;

  constructor(
    readonly table: RegisterTable<Registers>,
    readonly bytes: Uint8Array = resetBytes(table),
  ) {
    if (bytes.length !== table.size) {
      throw new InputError(`this chip has ${table.size} registers, not ${bytes.length}`);
    }
    this.values = Object.create(valuesPrototype(table), { $file: { value: this } }) as FieldValues<Registers>;
  }

  /** Addresses that hold no register read as 0. */
  read(address: number): number {
    const byte = this.table.at(address);
    return byte ? this.bytes[byte.index] : 0;
  }

  /** Sets a whole register to what was read from a chip. */
  load(address: number, value: number): void {
    this.bytes[(this.table.at(address) as PlacedByte).index] = value;
  }

  code(name: string): number {
    let code = 0;
    for (const { address, lsb, width } of this.table.field(name).slices) {
      code = code * (1 << width) + ((this.read(address) >> lsb) & ((1 << width) - 1));
    }
    return code;
  }

  areAtReset(names: readonly string[]): boolean {
    const fresh = new RegisterFile(this.table);
    return names.every((name) => this.code(name) === fresh.code(name));
  }

  /** Sets a field as the chip itself would, whatever its access. */
  setCode(name: string, code: number): void {
    const gate = this.table.internals.gates?.[name];
    if (gate) return this.passGate(gate.sets, gate.unless);
    for (const { address, lsb, width, shift } of this.table.field(name).slices) {
      const { index } = this.table.at(address) as PlacedByte;
      const mask = ((1 << width) - 1) << lsb;
      this.bytes[index] = (this.bytes[index] & ~mask) | (bitsOf(code, shift, width) << lsb);
    }
  }

  /** The code that stands for `value` in a field. */
  encode(name: string, value: unknown): number {
    const { choices, width } = this.table.field(name);
    const code = choices ? choices.indexOf(value) : value;
    if (typeof code === 'number' && Number.isInteger(code) && code >= 0 && code < 2 ** width) return code;
    const valid =
      choices?.filter((entry) => typeof entry !== 'symbol').join(', ') ?? `0 to ${2 ** width - 1}`;
    throw new InputError(`${name} cannot be ${String(value)}: it takes ${valid}`);
  }

  reset(): void {
    this.bytes.set(resetBytes(this.table));
  }

  /** A write by the host. Returns what its self-clearing bits set off, and what was wrong with it. */
  write(
    address: number,
    value: number,
    rules: WriteRules,
  ): { effects: FieldEffect[]; diagnostics: Diagnostic[] } {
    const byte = this.table.at(address);
    const where = (): string => this.table.label(byte?.address ?? address);
    const { section } = rules;
    if (!byte) {
      const message = `there is no register at ${where()}; the write was ignored`;
      const advice = 'Check the address, and which page is selected';
      // Firmware that loads whole pages fills the gaps with zeros.
      const severity = value === 0 ? 'warning' : 'error';
      return {
        effects: [],
        diagnostics: [diagnostic('reserved-write', message, { advice, section, severity })],
      };
    }
    const effects: FieldEffect[] = [];
    const diagnostics: Diagnostic[] = [];
    const old = this.bytes[byte.index];
    let next = old;
    let usedBits = 0;
    for (const { field, mask, lsb } of byte.parts) {
      usedBits |= mask;
      const unchanged = field.access === 'read-only' ? byte.reset : old;
      if (!((unchanged ^ value) & mask)) continue;
      const place = { register: byte.name, field: field.name };
      const code = (value & mask) >> lsb;
      if (field.access === 'read-only') {
        // Zeros are how a host fills the status bits of a register that it shares with settings.
        if (code === 0 && byte.parts.some((part) => part.field.access !== 'read-only')) continue;
        // A status bit holds what the host last read. Writing that back is how it changes the bits beside it.
        if (!((old ^ value) & mask) && rules.status?.()[field.name] === code) continue;
        const message = `${field.name} (${where()}) is read-only and did not change`;
        const advice = 'Write 0 there, and mask it out when you compare a read-back';
        diagnostics.push(diagnostic('read-only-write', message, { ...place, section, advice }));
        continue;
      }
      const refusal = rules.refusal(field, value);
      if (refusal) {
        diagnostics.push({ ...refusal, ...place });
        continue;
      }
      if (isReserved(field, code)) {
        const message = `code ${code} of ${field.name} (${where()}) is reserved`;
        const actsAs = field.choices && { assumed: `it acts as ${String(valueOf(field, code))}` };
        const advice = 'Use a defined code';
        diagnostics.push(diagnostic('reserved-write', message, { ...place, section, advice, ...actsAs }));
      }
      if (field.effect && code !== 0) effects.push(field.effect);
      if (code !== 0) this.clearCounters(field);
      if (field.access !== 'self-clearing') next = (next & ~mask) | (value & mask);
    }
    const strayBits = (value ^ byte.reset) & ~usedBits;
    if (strayBits) {
      const isReservedBit = (strayBits & byte.reservedBits) !== 0;
      const message = `bits ${hex(strayBits)} of ${byte.name} (${where()}) are ${isReservedBit ? 'reserved' : 'unused'}, and were not stored`;
      diagnostics.push(
        diagnostic('reserved-write', message, {
          register: byte.name,
          section,
          severity: isReservedBit ? 'error' : 'warning',
          advice: 'Leave them at their reset value',
        }),
      );
    }
    this.bytes[byte.index] = next;
    return { effects, diagnostics };
  }

  private passGate(name: string, unless: string): void {
    if (this.code(unless) !== 0 || this.code(name) !== 0) return;
    this.setCode(name, 1);
    this.clearCounters(this.table.field(name));
  }

  private clearCounters({ clears = [] }: Field): void {
    for (const counter of clears) this.setCode(counter, 0);
  }
}
