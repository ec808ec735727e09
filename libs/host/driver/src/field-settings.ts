import type { Setup } from '@scantwin/board';
import { chipNamed } from '@scantwin/chips';
import { InputError } from '@scantwin/diagnostics';
import { RegisterFile } from '@scantwin/registers';
import type { ReadyChain } from './prepare';

/** Codes by the name of their field. */
export type FieldCodes = Readonly<Record<string, number>>;

const SETTING = /^\s*([^=\s]+)\s*=\s*(0x[\da-f]+|0b[01]+|\d+)\s*$/i;

/** Reads settings such as `redPga=0x80`. Of two for one field, the later counts. */
export function parseFieldCodes(chip: string, settings: readonly string[] = []): FieldCodes {
  const { table } = chipNamed(chip);
  const entries = settings.map((text) => {
    const [, name, digits] = SETTING.exec(text) ?? [];
    if (!name)
      throw new InputError(`a setting is FIELD=CODE, with a whole number for its code, not "${text}"`);
    const field = table.find(name);
    if (!('slices' in field))
      throw new InputError(
        `${name} is a register: name one of its fields (${field.parts.map((part) => part.field.name).join(', ')})`,
      );
    if (field.access === 'read-only') throw new InputError(`${field.name} is read-only, and cannot be set`);
    const [code, topCode] = [Number(digits), 2 ** field.width - 1];
    if (code > topCode) throw new InputError(`${field.name} takes codes from 0 to ${topCode}, not ${digits}`);
    return [field.name, code] as const;
  });
  return Object.fromEntries(entries);
}

/** Writes fields of a running chip. If its table has a `lock` that guards them, that is opened meanwhile. */
export async function writeFieldCodes(
  { host, port }: Pick<ReadyChain, 'host' | 'port'>,
  codes: FieldCodes,
): Promise<void> {
  const names = Object.keys(codes);
  if (names.length === 0) return;
  const { table } = host.chip;
  const inspect = async (): Promise<Setup> => (await host.perform({ kind: 'inspect' }))[0].setup as Setup;
  const mustUnlock =
    table.fields.some(({ name }) => name === 'lock') &&
    new RegisterFile(table, (await inspect()).registers).code('lock') === 1 &&
    names.some((name) => !table.field(name).live);
  if (mustUnlock) await host.write('lock', 0);
  for (const name of names) await host.write(name, codes[name]);
  if (mustUnlock && !('lock' in codes)) await host.write('lock', 1);
  port.adopt(await inspect());
}
