import type { Chip } from '@scantwin/chips';
import { hex } from '@scantwin/diagnostics';
import { decodeFrame } from '@scantwin/registers';

/** A raw frame that writes to device 0, as a `write`. Any other line stays as it is. */
function asCommand(serial: Chip['serial'], line: string): string {
  const [verb, bits, value] = line.split(' ');
  if (verb !== 'spi') return line;
  const command = decodeFrame(serial, BigInt(value).toString(2).padStart(Number(bits), '0'));
  return command?.device === 0 && !command.read ? `write ${hex(command.address)} ${hex(command.data)}` : line;
}

/** The writes of a recorded script, in order. What else firmware must do between them stands as comments. */
export function cTable({ name, table, serial }: Chip, script: string): string {
  const isPaged = table.pageAddress !== undefined;
  let page = 0;
  const rows = script.split('\n').flatMap((given) => {
    const line = asCommand(serial, given);
    const [, verb, givenPage, address, value] = /^(write|read) (?:(\d+):)?(\w+) ?(\w*)$/.exec(line) ?? [];
    if (givenPage) page = Number(givenPage);
    if (verb === 'write') {
      const row = `  {${isPaged ? `${page}, ` : ''}${hex(Number(address))}, ${value}},`;
      if (Number(address) === table.pageAddress) page = Number(value);
      return [row];
    }
    if (line.startsWith('restore ')) return ['  /* a snapshot was restored, which no write can do */'];
    return /^(wait|skip|chip|clock|line|timing|pin|pulse|spi) [\w .+-]*$/.test(line)
      ? [`  /* ${line} */`]
      : [];
  });
  return [
    `/* Register writes for the ${name.toUpperCase()}, in the order that they were made. */`,
    '#include <stdint.h>',
    '',
    `const struct { uint8_t ${isPaged ? 'page; uint8_t ' : ''}address; uint8_t value; } ${name}_setup[] = {`,
    ...rows,
    '};',
    '',
  ].join('\n');
}
