import { InputError } from '@scantwin/diagnostics';

const WHOLE = /^(0x[\da-f]+|0b[01]+|\d+)$/i;
const DECIMAL = /^([+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?)([a-zµ]*)$/i;

const quoted = (text: string): string => `"${text.slice(0, 40)}"`;

/** The longest frame fits, in binary and with its bits in groups. */
const MAX_CHARACTERS = 8192;

function digitsOf(text: string, what: string): string {
  if (text.length > MAX_CHARACTERS)
    throw new InputError(`${what} is longer than the limit of ${MAX_CHARACTERS} characters`);
  return text.replaceAll('_', '');
}

/** Decimal, `0x` or `0b`, of any size. */
export function parseBig(text: string, what: string): bigint {
  const digits = digitsOf(text, what);
  if (WHOLE.test(digits)) return BigInt(digits);
  throw new InputError(`${what} must be a whole number (decimal, 0x or 0b), not ${quoted(text)}`);
}

/** A number in any of those forms, or with a point, an exponent, and one of `units` after it. */
export function parseNumber(
  text: string,
  what: string,
  units: Readonly<Record<string, number>> = {},
): number {
  const digits = digitsOf(text, what);
  if (WHOLE.test(digits)) return Number(digits);
  const [, number, unit] = DECIMAL.exec(digits) ?? [];
  const scale =
    unit === '' ? 1 : Object.entries(units).find(([name]) => name.toLowerCase() === unit?.toLowerCase())?.[1];
  if (scale !== undefined && Number.isFinite(Number(number))) return Number(number) * scale;
  const names = Object.keys(units);
  throw new InputError(
    `${what} must be a number${names.length > 0 ? ` (in ${names.join(', ')})` : ''}, not ${quoted(text)}`,
  );
}

export function parseWhole(text: string, what: string): number {
  const value = DECIMAL.exec(text)?.[2] === '' ? Number(text) : Number(parseBig(text, what));
  if (Number.isSafeInteger(value) && value >= 0) return value;
  throw new InputError(`${what} must be a whole number, 0 or more, not ${quoted(text)}`);
}

export function parseSeconds(text: string): number {
  if (!/s$/i.test(text) && Number(text) !== 0)
    throw new InputError(`a time needs its unit, as in 50ms, 20us or 1s; ${quoted(text)} has none`);
  return parseNumber(text, 'the time', { s: 1, ms: 1e-3, us: 1e-6, µs: 1e-6, ns: 1e-9 });
}

export const parseHertz = (text: string): number =>
  parseNumber(text, 'the clock', { Hz: 1, kHz: 1e3, MHz: 1e6 });

export const parseVolts = (text: string): number => parseNumber(text, 'a level', { V: 1, mV: 1e-3 });
