import type { Chip } from '@scantwin/chips';
import { hex } from '@scantwin/diagnostics';
import { type MapField, registerMap } from './register-map';

function meaning({ summary, choices, access, live, width, fieldWidth, shift }: MapField): string {
  const notes = [
    width < fieldWidth && `Bits ${shift + width - 1}:${shift} of the field`,
    choices?.map(({ code, value }) => `${code}: ${value}`).join(', '),
    access === 'read-only' ? 'Read-only' : access === 'self-clearing' && 'Self-clearing',
    live && 'Writable while locked',
  ];
  return [summary, ...notes.filter(Boolean)].join('. ').replaceAll('|', '\\|');
}

export function markdown(chip: Chip): string {
  const rows = registerMap(chip).registers.flatMap(({ name, page, address, reset, fields }) =>
    fields.map((field, index) => {
      const register =
        index > 0
          ? ['', '', '']
          : [`${page === undefined ? '' : `${page}:`}${hex(address)}`, `\`${name}\``, hex(reset)];
      return `| ${[...register, field.width > 1 ? `${field.lsb + field.width - 1}:${field.lsb}` : field.lsb, `\`${field.name}\``, meaning(field)].join(' | ')} |`;
    }),
  );
  return [
    `# ${chip.name.toUpperCase()} registers`,
    '',
    '| Address | Register | Reset | Bits | Field | Meaning |',
    '| --- | --- | --- | --- | --- | --- |',
    ...rows,
  ].join('\n');
}
