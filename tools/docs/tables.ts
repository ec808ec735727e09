import { readdirSync, readFileSync } from 'node:fs';
import { boardFileSchema } from '@scantwin/board-file';
import { chipNamed, hostTimingSettings } from '@scantwin/chips';
import { commands } from '@scantwin/console';
import { catalogue } from '@scantwin/diagnostics';
import { checkFault, describeFault, faultCatalogue } from '@scantwin/faults';
import { sensorProfiles } from '@scantwin/sensor';
import { z } from 'zod';
import layers from '../layers.json' with { type: 'json' };
import { members, variants } from './library';

function table(head: readonly string[], rows: readonly (readonly (string | number)[])[]): string {
  const line = (cells: readonly (string | number)[]): string =>
    `| ${cells.map((cell) => String(cell).replaceAll('|', '\\|')).join(' | ')} |`;
  return [line(head), line(head.map(() => '---')), ...rows.map(line)].join('\n');
}

const code = (text: string): string => `\`${text}\``;

interface SchemaNode {
  readonly description?: string;
  readonly properties?: Readonly<Record<string, SchemaNode>>;
  readonly anyOf?: readonly SchemaNode[];
  readonly enum?: readonly string[];
  readonly minimum?: number;
  readonly maximum?: number;
}

function keyRows(node: SchemaNode, prefix: string): string[][] {
  const properties = node.properties ?? node.anyOf?.find((option) => option.properties)?.properties ?? {};
  return Object.entries(properties).flatMap(([key, child]) => {
    const inner = prefix === '' ? keyRows(child, `${key}.`) : [];
    if (child.description === undefined) return inner;
    const values =
      child.enum?.map(code).join(', ') ??
      (child.minimum === undefined ? '' : `${child.minimum} to ${child.maximum}`);
    return [[code(prefix + key), child.description, values], ...inner];
  });
}

const boardSchema = z.toJSONSchema(boardFileSchema, { io: 'input' });

/** Whole files that are made from the code. */
export const files: Readonly<Record<string, () => string>> = {
  'docs/board-file.schema.json': () => JSON.stringify(boardSchema, null, 2),
};

/** What stands between `<!-- generated: NAME ARGUMENT -->` and `<!-- end -->` in a doc. */
export const blocks: Readonly<Record<string, (argument: string) => string>> = {
  layers() {
    const projects = ['libs', 'apps']
      .flatMap((folder) =>
        readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((name) => `${folder}/${name}`),
      )
      .filter((file) => file.endsWith('project.json'))
      .map((file) => JSON.parse(readFileSync(file, 'utf8')) as { name: string; tags: string[] });
    const namesIn = (layer: string): string =>
      projects
        .filter(({ tags }) => tags.includes(`layer:${layer}`))
        .map(({ name }) => code(name))
        .sort()
        .join(', ');
    return table(
      ['Folder', 'Projects'],
      layers.map((layer) => [code(layer === 'app' ? 'apps' : `libs/${layer}`), namesIn(layer)]),
    );
  },
  members,
  variants,
  diagnostics: () =>
    table(
      ['Code', 'Severity', 'Meaning'],
      Object.entries(catalogue).map(([name, { severity, meaning }]) => [code(name), severity, meaning]),
    ),
  commands: () =>
    table(
      ['Command', 'Does'],
      commands.map(({ usage, summary }) => [code(usage), summary]),
    ),
  faults: () =>
    table(
      ['Kind', 'Does', 'Defaults'],
      Object.entries(faultCatalogue).map(([kind, { summary }]) => [
        code(kind),
        summary,
        describeFault(checkFault({ kind })).slice(kind.length + 1),
      ]),
    ),
  'host-timing': () =>
    table(
      ['Setting', 'At first', 'Meaning'],
      Object.entries(hostTimingSettings).map(([name, { usual, summary }]) => [code(name), usual, summary]),
    ),
  'board-keys': () => table(['Key', 'Meaning', 'Values'], keyRows(boardSchema as SchemaNode, '')),
  sensors: () =>
    table(
      ['Profile', 'Active pixels', 'Rows', 'Outputs a row', 'Signal', 'Top pixel rate'],
      Object.values(sensorProfiles).map(
        ({ name, activePixels, rows, taps, polarity, saturationVolts, maxPixelRateHz }) => [
          code(name),
          activePixels,
          rows.map((row) => row.colour).join(', '),
          taps,
          `${saturationVolts} V, ${polarity}`,
          `${maxPixelRateHz / 1e6} MHz`,
        ],
      ),
    ),
  presets: (chip) =>
    table(
      ['`--preset`', 'Board and firmware'],
      Object.entries(chipNamed(chip).presets).map(([name, { summary }]) => [code(name), summary]),
    ),
  unmodelled(chip) {
    const { table: registers } = chipNamed(chip);
    const fieldsByReason = new Map<string, string[]>();
    for (const { name, slices, unmodelled } of registers.fields) {
      if (!unmodelled) continue;
      const field = `${code(name)} (${registers.label(slices[0].address)})`;
      fieldsByReason.set(unmodelled, [...(fieldsByReason.get(unmodelled) ?? []), field]);
    }
    const items = [...fieldsByReason].map(([reason, fields]) => `- ${fields.join(', ')}.\n  ${reason}.`);
    return items.join('\n') || 'Every field has an effect.';
  },
};
