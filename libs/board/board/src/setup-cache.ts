import type { Conditions, Hardware } from '@scantwin/chips';

interface Decoded {
  readonly chip: string;
  readonly registers: Uint8Array;
  readonly conditions: Conditions;
}

/** Conditions are replaced and never changed, so their parts are compared by identity. */
function isSame(a: Decoded, b: Decoded): boolean {
  const names = Object.keys({ ...a.conditions, ...b.conditions }) as (keyof Conditions)[];
  return (
    a.chip === b.chip &&
    names.every((name) => a.conditions[name] === b.conditions[name]) &&
    a.registers.every((byte, index) => byte === b.registers[index])
  );
}

/**
 * Keeps each board's latest result, for a host that takes a few lines at a time under one setup. The result must be plain
 * data that follows from the chip, its registers and its conditions alone.
 */
export function setupCache<Result>(): (setup: Decoded, compute: () => Result) => Result {
  const latest = new WeakMap<Hardware, Decoded & { result: Result }>();
  return (setup, compute) => {
    const { chip, registers, conditions } = setup;
    const kept = latest.get(conditions.hardware);
    if (kept && isSame(kept, setup)) return kept.result;
    const result = compute();
    latest.set(conditions.hardware, { chip, registers: Uint8Array.from(registers), conditions, result });
    return result;
  };
}
