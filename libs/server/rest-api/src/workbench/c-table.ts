import type { Chip } from '@scantwin/chips';
import { hex } from '@scantwin/diagnostics';
import { decodeFrame } from '@scantwin/registers';

interface Access {
  readonly device: number;
  readonly page?: number;
  readonly address: number;
  /** Set for a write. */
  readonly value?: number;
}

/** A `write` or a `read` for the `selected` device, or a raw frame that writes. */
function accessOf({ serial }: Chip, line: string, selected: number): Access | undefined {
  const [verb, first, second] = line.split(' ');
  if (verb === 'spi') {
    const command = decodeFrame(serial, BigInt(second).toString(2).padStart(Number(first), '0'));
    return command?.read === false ? { ...command, value: command.data } : undefined;
  }
  if (verb !== 'write' && verb !== 'read') return undefined;
  const [address, page] = first.split(':').map(Number).reverse();
  return { device: selected, page, address, value: verb === 'write' ? Number(second) : undefined };
}

function commentsFor(line: string): string[] {
  if (line.startsWith('restore ')) return ['  /* a snapshot was restored, which no write can do */'];
  // To the chip, a capture is only lines that pass.
  if (line.startsWith('capture ')) return commentsFor(line.replace('capture', 'skip'));
  return /^(wait|skip|clock|line|timing|pin|pulse|spi) [\w .+-]*$/.test(line) ? [`  /* ${line} */`] : [];
}

/**
 * The writes of a recorded script, in order. What else firmware must do between them stands as comments. `devices` has
 * each chip's device address, which is a column if there are several.
 */
export function cTable(chip: Chip, script: string, devices: readonly number[]): string {
  const { name, table } = chip;
  const columns = [
    ...(devices.length > 1 ? (['device'] as const) : []),
    ...(table.pageAddress === undefined ? [] : (['page'] as const)),
    ...(['address', 'value'] as const),
  ];
  const pages = new Map(devices.map((device) => [device, 0]));
  let [selected] = devices;
  const rows = script.split('\n').flatMap((line) => {
    // After `chip all`, registers are chip 0's.
    if (line.startsWith('chip ')) selected = devices[Number(line.slice('chip '.length)) || 0];
    const access = accessOf(chip, line, selected);
    if (!access || !pages.has(access.device)) return commentsFor(line);
    const { device, page = pages.get(device) ?? 0, address, value } = access;
    pages.set(device, address === table.pageAddress ? (value ?? page) : page);
    if (value === undefined) return [];
    const cells = { device, page, address: hex(address), value: hex(value) };
    return [`  {${columns.map((column) => cells[column]).join(', ')}},`];
  });
  return [
    `/* Register writes for the ${name.toUpperCase()}, in the order that they were made. */`,
    '#include <stdint.h>',
    '',
    `const struct { ${columns.map((column) => `uint8_t ${column}; `).join('')}} ${name}_setup[] = {`,
    ...rows,
    '};',
    '',
  ].join('\n');
}
