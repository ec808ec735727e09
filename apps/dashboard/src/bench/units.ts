import type { Reading } from '@scantwin/api-types';

const PREFIXES = [
  [1e9, 'G'],
  [1e6, 'M'],
  [1e3, 'k'],
  [1, ''],
  [1e-3, 'm'],
  [1e-6, 'µ'],
  [1e-9, 'n'],
] as const;

const rounded = (value: number, digits: number): string =>
  String(Number(value.toPrecision(digits))).replace('-', '−');

/** As in `45 MHz`. */
export function withPrefix(value: number, unit: string, digits = 5): string {
  if (value === 0) return `0 ${unit}`;
  const [scale, prefix] = PREFIXES.find(([least]) => Math.abs(value) >= least) ?? [1e-9, 'n'];
  return `${rounded(value / scale, digits)} ${prefix}${unit}`;
}

export function measureText({ value, unit }: Reading['measures'][string]): string {
  if (unit === 'gain')
    return `× ${value.toFixed(3)}, ${(20 * Math.log10(value)).toFixed(2).replace('-', '−')} dB`;
  return unit === 'V' || unit === 's' ? withPrefix(value, unit, 4) : `${rounded(value, 7)} ${unit}`;
}

/** With no prefix, and as many digits as the bits need. */
export const hexDigits = (code: number, bits = 8): string =>
  code
    .toString(16)
    .toUpperCase()
    .padStart(Math.ceil(bits / 4), '0');

export const bitRange = (lsb: number, width: number): string =>
  width === 1 ? `[${lsb}]` : `[${lsb + width - 1}:${lsb}]`;
