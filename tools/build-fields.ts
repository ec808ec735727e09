// Writes each chip's fields as a plain interface, with their meanings, for users' editors.
import { mkdirSync, writeFileSync } from 'node:fs';
import { chipNamed, chipNames } from '@scantwin/chips';
import type { PlacedField } from '@scantwin/registers';

function typeOf({ choices }: PlacedField): string {
  if (!choices) return 'number';
  const values = [...new Set(choices.filter((value) => typeof value !== 'symbol'))];
  return values.every((value) => typeof value === 'boolean')
    ? 'boolean'
    : values.map((value) => JSON.stringify(value)).join(' | ');
}

const interfaceName = (chip: string): string => `L${chip.slice(1)}Fields`;

const interfaces = chipNames.map(chipNamed).map(({ name, table }) => {
  const members = table.fields.map(
    (field) =>
      `  /** ${table.label(field.slices[0].address)}. ${field.summary}. */\n  ${field.name}: ${typeOf(field)};\n`,
  );
  return `export interface ${interfaceName(name)} {\n${members.join('')}}\n`;
});
const index = `export interface ChipFields {\n${chipNames.map((name) => `  ${name}: ${interfaceName(name)};\n`).join('')}}\n`;

mkdirSync('libs/sdk/src/generated', { recursive: true });
writeFileSync('libs/sdk/src/generated/fields.ts', [...interfaces, index].join('\n'));
