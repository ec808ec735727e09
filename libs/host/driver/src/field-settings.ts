import { chipNamed } from '@scantwin/chips';
import { InputError } from '@scantwin/diagnostics';
import { RegisterFile } from '@scantwin/registers';
import { inspectChips } from './adopt';
import type { ReadyChain } from './prepare';
import { selecting } from './register-bus';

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

/** Writes fields of each running chip. If its table has a `lock` that guards them, that is opened meanwhile. */
export async function writeFieldCodes(
  { host, port }: Pick<ReadyChain, 'host' | 'port'>,
  codes: FieldCodes,
): Promise<void> {
  const names = Object.keys(codes);
  if (names.length === 0) return;
  const { table } = host.chip;
  const [{ registers }] = await inspectChips(host);
  const mustUnlock =
    table.fields.some(({ name }) => name === 'lock') &&
    new RegisterFile(table, registers).code('lock') === 1 &&
    names.some((name) => !table.field(name).live);
  const ports = [port, ...port.slaves];
  const write = async (positions: Iterable<number>, name: string, code: number): Promise<void> => {
    for (const position of positions) await selecting(host, position, () => host.write(name, code));
  };
  if (mustUnlock) await write(ports.keys(), 'lock', 0);
  // Chip 0 goes last, so that its slaves are ready for its first pulse.
  const lastFirst = [...ports.keys()].reverse();
  for (const name of names) await write(lastFirst, name, codes[name]);
  if (mustUnlock && !('lock' in codes)) await write(lastFirst, 'lock', 1);
  (await inspectChips(host)).forEach((setup, position) => ports[position].adopt(setup));
}
