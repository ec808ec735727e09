import { InputError } from '@scantwin/diagnostics';

export interface RegisterAddress {
  readonly page?: number;
  readonly address: number;
}

/** An address as diagnostics print it, `0x02` or `0:0x02`. A text that starts with no digit is a name, and gives nothing. */
export function parseAddress(text: string): RegisterAddress | undefined {
  if (!/^[\d-]/.test(text)) return undefined;
  const parts = text.replaceAll('_', '').split(':');
  if (parts.length > 2 || !parts.every((part) => /^(0x[\da-f]+|0b[01]+|\d+)$/i.test(part)))
    throw new InputError(`an address is ADDR or PAGE:ADDR, as in 0:0x02, not "${text.slice(0, 40)}"`);
  const [first, second] = parts.map(Number);
  return parts.length === 1 ? { address: first } : { page: first, address: second };
}
