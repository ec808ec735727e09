import type { Chip } from '@scantwin/chips';
import { hex } from '@scantwin/diagnostics';
import { choiceNames, constantName, type MapRegister, registerMap } from './register-map';

/** Some compilers take only ASCII, even in comments. */
const comment = (text: string): string =>
  `/* ${text
    .replaceAll('−', '-')
    .replaceAll('×', 'x')
    .replaceAll('±', '+/-')
    .replace(/[^ -~]|\*\//g, '?')} */`;

function defines(prefix: string, { name, page, address, reset, fields }: MapRegister): string[] {
  const register = `${prefix}_REG_${constantName(name)}`;
  return [
    '',
    ...(page === undefined ? [] : [`#define ${register}_PAGE ${page}u`]),
    `#define ${register} ${hex(address)}u`,
    `#define ${register}_RESET ${hex(reset)}u`,
    ...fields.flatMap((field) => {
      const isPart = field.width < field.fieldWidth;
      const stem = `${prefix}_${constantName(isPart ? name : field.name)}`;
      const notes = [
        isPart && `bits ${field.shift + field.width - 1}:${field.shift} of ${field.name}`,
        field.access !== 'read-write' && field.access,
      ].filter(Boolean);
      return [
        comment(field.summary + (notes.length > 0 ? ` (${notes.join(', ')})` : '')),
        `#define ${stem}_SHIFT ${field.lsb}u`,
        `#define ${stem}_MASK ${hex(((1 << field.width) - 1) << field.lsb)}u`,
        ...choiceNames(field).map(
          (choice) => `#define ${stem}_IS_${choice.name} ${hex(choice.code << field.lsb)}u`,
        ),
      ];
    }),
  ];
}

export function cHeader(chip: Chip): string {
  const prefix = chip.name.toUpperCase();
  const { deviceBits, addressBits } = chip.serial;
  const readBit = 8 + addressBits + deviceBits;
  return [
    comment(
      `The ${prefix}'s registers, from "scantwin registers". An _IS_ value is already shifted into place.`,
    ),
    `#ifndef ${prefix}_REGISTERS_H`,
    `#define ${prefix}_REGISTERS_H`,
    '',
    '#include <stdint.h>',
    '',
    `#define ${prefix}_FRAME_BITS ${readBit + 1}u`,
    `#define ${prefix}_WRITE_FRAME(address, value) ((uint16_t)((address) << 8 | (value)))`,
    `#define ${prefix}_READ_FRAME(address) ((uint16_t)(1u << ${readBit} | (address) << 8))`,
    ...registerMap(chip).registers.flatMap((register) => defines(prefix, register)),
    '',
    '#endif',
  ].join('\n');
}
