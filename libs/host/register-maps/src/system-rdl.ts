import type { Chip } from '@scantwin/chips';
import { hex } from '@scantwin/diagnostics';
import { choiceNames, constantName, type MapField, registerMap } from './register-map';

const ACCESS = {
  'read-write': 'sw = rw; hw = r;',
  'read-only': 'sw = r; hw = w;',
  'self-clearing': 'sw = rw; hw = r; singlepulse;',
};

const quoted = (text: string): string => `"${text.replace(/["\\]/g, '\\$&')}"`;

/** Names are in capitals, which keeps them clear of the language's keywords. */
function fieldLines(field: MapField): string[] {
  const name = constantName(field.name);
  const choices = choiceNames(field);
  const access =
    field.access === 'self-clearing' && field.width > 1 ? 'sw = rw; hw = r; hwclr;' : ACCESS[field.access];
  return [
    ...(choices.length > 0
      ? [`enum ${name}_E { ${choices.map((choice) => `IS_${choice.name} = ${choice.code};`).join(' ')} };`]
      : []),
    `field { desc = ${quoted(field.summary)}; ${access}${choices.length > 0 ? ` encode = ${name}_E;` : ''} } ${name}[${field.lsb + field.width - 1}:${field.lsb}] = ${hex(field.reset, 1)};`,
  ];
}

/** SystemRDL 2.0. A register on a page stands at page × 0x100 + address. */
export function systemRdl(chip: Chip): string {
  const registers = registerMap(chip).registers.filter(({ fields }) => fields.length > 0);
  return [
    `addrmap ${chip.name} {`,
    `  name = ${quoted(chip.name.toUpperCase())};`,
    `  desc = ${quoted(chip.summary + (chip.table.pageAddress === undefined ? '' : '. An address here is page * 0x100 + address'))};`,
    '  default regwidth = 8;',
    ...registers.flatMap(({ name, page = 0, address, fields }) => [
      '  reg {',
      ...fields.flatMap(fieldLines).map((line) => `    ${line}`),
      `  } ${constantName(name)} @ ${hex(256 * page + address, 3)};`,
    ]),
    '};',
  ].join('\n');
}
