import { type Diagnostic, diagnostic, hex } from '@scantwin/diagnostics';
import type { RegisterFile, RegisterTable } from '@scantwin/registers';

/** For a chip that powers up undefined: the registers that hold a setting, and that the host never wrote. */
export function unwrittenBaseline(table: RegisterTable, written: Uint8Array, section: string): Diagnostic[] {
  const left = table.bytes
    .filter(({ index, parts }) => !written[index] && parts.some(({ field }) => field.access !== 'read-only'))
    .sort((a, b) => a.address - b.address);
  if (left.length === 0) return [];
  const addresses = left.map(({ address }) => table.label(address)).join(', ');
  const [first] = left;
  const message =
    left.length === 1
      ? `${first.name} (${addresses}) powers up undefined, and was never written`
      : `${left.length} registers power up undefined, and were never written: ${addresses}`;
  return [
    diagnostic('baseline-not-written', message, {
      register: first.name,
      section,
      advice: `Write every register after power-up, with its baseline value if no other: ${hex(first.reset)} for ${table.label(first.address)}`,
    }),
  ];
}

/** Values that span registers, where one that the host never wrote adds something to what it did write. */
export function partialWrites(file: RegisterFile, written: Uint8Array): Diagnostic[] {
  const { table } = file;
  return table.fields.flatMap(({ name, slices }) => {
    if (slices.length < 2) return [];
    const bytes = slices.flatMap(({ address }) => table.at(address) ?? []);
    const left = bytes.find(({ index }) => !written[index] && file.bytes[index] !== 0);
    const wrote = bytes.find(({ index }) => written[index]);
    if (!left || !wrote) return [];
    const code = file.code(name);
    const message = `${wrote.name} was written and ${left.name} was not, so ${name} is ${hex(code, 4)} (${code})`;
    return [
      diagnostic('partial-write', message, {
        register: wrote.name,
        field: name,
        advice: `Write ${table.label(left.address)} too`,
      }),
    ];
  });
}
