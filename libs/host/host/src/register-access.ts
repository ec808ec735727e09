import type { Action, Outcome } from '@scantwin/board';
import { InputError } from '@scantwin/diagnostics';
import {
  parseAddress,
  type PlacedField,
  type RegisterAddress,
  RegisterFile,
  type RegisterTable,
} from '@scantwin/registers';

/** A register by its name, by its address on the selected page, or by page and address: `[0, 0x02]` or `'0:0x02'`. */
export type RegisterName = string | number | readonly [page: number, address: number];

/** Turns reads and writes of registers and fields, however they are named, into a board's actions. @internal */
export class RegisterAccess {
  constructor(
    private readonly table: RegisterTable,
    private readonly perform: (actions: Action[]) => Promise<Outcome[]>,
  ) {}

  async write(register: RegisterName, value: number): Promise<void> {
    const target = this.locate(register);
    if ('slices' in target) return this.writeCodes([[target, value]]);
    await this.perform([{ kind: 'write', page: target.page, address: target.address, value }]);
  }

  async read(register: RegisterName): Promise<number> {
    const target = this.locate(register);
    if ('slices' in target) return (await this.readField(target)).code(target.name);
    const [{ value }] = await this.perform([{ kind: 'read', page: target.page, address: target.address }]);
    return value as number;
  }

  async set(fields: object): Promise<void> {
    const encoder = new RegisterFile(this.table);
    await this.writeCodes(
      Object.entries(fields).map(([name, value]) => [this.table.field(name), encoder.encode(name, value)]),
    );
  }

  async get(field: string): Promise<unknown> {
    const file = await this.readField(this.table.field(field));
    return (file.values as Record<string, unknown>)[field];
  }

  private placeOf(address: number): RegisterAddress {
    return this.table.pageAddress === undefined
      ? { address }
      : { page: address >> 8, address: address & 0xff };
  }

  private locate(register: RegisterName): PlacedField | RegisterAddress {
    if (typeof register === 'number') return { address: register };
    if (typeof register !== 'string') return { page: register[0], address: register[1] };
    const address = parseAddress(register);
    if (address) return address;
    const found = this.table.find(register);
    return 'slices' in found ? found : this.placeOf(found.address);
  }

  private readField({ slices }: PlacedField): Promise<RegisterFile> {
    return this.readRegisters(slices.map(({ address }) => address));
  }

  /** A register file in which these addresses hold what the chip says. */
  private async readRegisters(addresses: readonly number[]): Promise<RegisterFile> {
    const file = new RegisterFile(this.table);
    const outcomes = await this.perform(
      addresses.map((address) => ({ kind: 'read', ...this.placeOf(address) })),
    );
    addresses.forEach((address, index) => file.load(address, outcomes[index].value as number));
    return file;
  }

  private async writeCodes(codes: readonly (readonly [PlacedField, number])[]): Promise<void> {
    const { table } = this;
    for (const [{ name, width }, code] of codes) {
      if (!Number.isInteger(code) || code < 0 || code >= 2 ** width)
        throw new InputError(`${name} takes 0 to ${2 ** width - 1}, not ${code}`);
    }
    const addresses = [...new Set(codes.flatMap(([field]) => field.slices.map(({ address }) => address)))];
    const file = await this.readRegisters(
      addresses.filter((address) => (table.at(address)?.parts.length ?? 0) > 1),
    );
    for (const field of table.fields) if (field.access === 'read-only') file.setCode(field.name, 0);
    for (const [field, code] of codes) file.setCode(field.name, code);
    await this.perform(
      addresses.map((address) => ({ kind: 'write', ...this.placeOf(address), value: file.read(address) })),
    );
  }
}
