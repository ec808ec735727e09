import { type Chip, chipNamed, chipNames, defaultChipName } from '@scantwin/chips';
import { faultCatalogue } from '@scantwin/faults';
import { registerMap } from '@scantwin/register-maps';
import type { Catalogue, FieldView, Named, RegisterView } from '@scantwin/api-types';

const listed = (entries: Readonly<Record<string, { summary: string }>>): Named[] =>
  Object.entries(entries).map(([name, { summary }]) => ({ name, summary }));

export const catalogue = (): Catalogue => ({
  chips: [...new Set([defaultChipName, ...chipNames])]
    .map((name) => chipNamed(name))
    .map(({ name, summary, fullRateHz, presets }) => ({
      name,
      summary,
      fullRateHz,
      presets: listed(presets),
    })),
  faults: listed(faultCatalogue),
});

export const fieldsOf = ({ table }: Chip): FieldView[] =>
  table.fields
    .toSorted((a, b) => a.slices[0].address - b.slices[0].address)
    .map(({ name, summary, width, reset, access, choices, slices: [{ address }] }) => {
      const named = choices?.flatMap((value, code) =>
        typeof value === 'string' || typeof value === 'number' ? [{ code, meaning: String(value) }] : [],
      );
      return {
        name,
        summary,
        address: table.label(address),
        bits: width,
        reset,
        isReadOnly: access === 'read-only',
        choices: named?.length ? named : undefined,
      };
    });

export const registersOf = (chip: Chip): RegisterView[] =>
  registerMap(chip).registers.map(({ name, page, address, reset, fields }) => ({
    name,
    page,
    address: chip.table.label(((page ?? 0) << 8) | address),
    reset,
    parts: fields.map(({ name: field, lsb, width, shift }) => ({ field, lsb, width, shift })),
  }));
