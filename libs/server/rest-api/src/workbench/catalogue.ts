import { type Chip, chipNamed, chipNames, defaultChipName } from '@scantwin/chips';
import { hex } from '@scantwin/diagnostics';
import { faultCatalogue } from '@scantwin/faults';
import type { Catalogue, FieldView, Named } from '@scantwin/api-types';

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
    .map(({ name, summary, width, access, choices, slices: [{ address }] }) => {
      const named = choices?.flatMap((value, code) =>
        typeof value === 'string' || typeof value === 'number' ? [{ code, meaning: String(value) }] : [],
      );
      return {
        name,
        summary,
        address: `${table.pageAddress === undefined ? '' : `${address >> 8}:`}${hex(address & 0xff)}`,
        bits: width,
        isReadOnly: access === 'read-only',
        choices: named?.length ? named : undefined,
      };
    });
