import type { Chip } from '@scantwin/chips';

/** A field, or the part of a wide one that lies in one register. */
export interface MapField {
  readonly name: string;
  readonly summary: string;
  readonly lsb: number;
  readonly width: number;
  /** Where these bits stand in the whole field, and how wide that is. */
  readonly shift: number;
  readonly fieldWidth: number;
  readonly reset: number;
  readonly access: 'read-write' | 'read-only' | 'self-clearing';
  /** True if the field stays writable while the registers are locked. */
  readonly live: boolean;
  /** The codes that are defined, for a field that is not a number or a flag. */
  readonly choices?: readonly { readonly code: number; readonly value: string | number }[];
}

export interface MapRegister {
  readonly name: string;
  readonly page?: number;
  readonly address: number;
  readonly reset: number;
  /** The highest first. */
  readonly fields: readonly MapField[];
}

export interface RegisterMap {
  readonly version: 1;
  readonly chip: string;
  readonly registers: readonly MapRegister[];
}

/** A chip's table as plain data, in order of address. Every export is made from this. */
export const registerMap = ({ name: chip, table }: Chip): RegisterMap => ({
  version: 1,
  chip,
  registers: table.bytes
    .toSorted((a, b) => a.address - b.address)
    .map(({ name, address, reset, parts }) => ({
      name,
      page: table.pageAddress === undefined ? undefined : address >> 8,
      address: address & 0xff,
      reset,
      fields: parts
        .toSorted((a, b) => b.lsb - a.lsb)
        .map(({ field, mask, lsb }) => {
          const { width, shift } = field.slices.find((slice) => slice.address === address) ?? field.slices[0];
          const choices = field.choices?.flatMap((value, code) =>
            typeof value === 'string' || typeof value === 'number' ? [{ code, value }] : [],
          );
          return {
            name: field.name,
            summary: field.summary,
            lsb,
            width,
            shift,
            fieldWidth: field.width,
            reset: (reset & mask) >> lsb,
            access: field.access ?? 'read-write',
            live: field.live ?? false,
            choices: choices?.length ? choices : undefined,
          };
        }),
    })),
});

/** `redPga` as RED_PGA, and 0.25 as 0P25. */
export const constantName = (name: string | number): string =>
  String(name)
    .replace(/(\d)\.(\d)/g, '$1p$2')
    .replace(/^-/, 'MINUS_')
    .replace(/^0x\w+/, (digits) => digits.toLowerCase())
    .replace(/(?<=[a-z\d])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])/g, '_')
    .replace(/[^\da-z]+/gi, '_')
    .toUpperCase();

/** Names for a field's choices. One that would stand twice takes its code. */
export function choiceNames({ choices = [] }: MapField): { code: number; name: string }[] {
  const names = choices.map(({ value }) => constantName(value));
  return choices.map(({ code }, index) => ({
    code,
    name: names.indexOf(names[index]) === index ? names[index] : `${names[index]}_${code}`,
  }));
}
