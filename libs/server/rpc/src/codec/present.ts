import { InputError } from '@scantwin/diagnostics';

/** A message field that must be set. */
export function present<Value>(value: Value | null | undefined, name: string): Value {
  if (value === null || value === undefined) throw new InputError(`${name} is missing`);
  return value;
}
