import type { Action } from '@scantwin/board';
import type { Chip } from '@scantwin/chips';
import { hex } from '@scantwin/diagnostics';
import { AccessFollower } from '@scantwin/host';

/** One thing that the reference firmware did. */
export type Step = Action | { readonly kind: 'listen'; readonly lines: number };

export interface Mutation {
  /** `41/drop` leaves step 41 out, and `41/3` flips bit 3 of its data. */
  readonly name: string;
  readonly step: number;
  /** What is sent in its place. */
  readonly replacement: readonly Step[];
  readonly summary: string;
}

const DATA_BITS = 8;

/** For each write, page selects included: the write dropped, and each bit of its data flipped. */
export function mutationsOf(chip: Chip, steps: readonly Step[]): Mutation[] {
  const follower = new AccessFollower(chip);
  return steps.flatMap((action, step) => {
    const access = action.kind === 'frame' ? follower.follow(action.bits) : undefined;
    if (action.kind !== 'frame' || !access || access.isRead) return [];
    const { register, data } = access;
    const write = `write ${chip.table.label(register.address)} ${hex(data)}`;
    const flips = Array.from({ length: DATA_BITS }, (_, bit) => {
      const at = action.bits.length - 1 - bit;
      const bits = `${action.bits.slice(0, at)}${1 - Number(action.bits[at])}${action.bits.slice(at + 1)}`;
      const field = register.parts.find(({ mask }) => mask & (1 << bit))?.field.name ?? 'no field';
      return {
        name: `${step}/${bit}`,
        step,
        replacement: [{ ...action, bits }],
        summary: `${write} as ${hex(data ^ (1 << bit))} (${field})`,
      };
    });
    const fields = register.parts.map(({ field }) => field.name).join(', ');
    return [
      { name: `${step}/drop`, step, replacement: [], summary: `${write} dropped (${fields})` },
      ...flips,
    ];
  });
}
