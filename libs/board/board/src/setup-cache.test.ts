import { describe, expect, it } from '@jest/globals';
import { describeBoard } from './info';
import { setupCache } from './setup-cache';
import { powerUpState, setupOf } from './state';

describe('a cache of what follows from a setup', () => {
  it('computes again only when a register or a condition has changed', () => {
    const info = describeBoard({});
    const state = powerUpState(info);
    const cache = setupCache<number>();
    let computed = 0;
    const ask = (): number => cache(setupOf(info, state), () => ++computed);

    expect([ask(), ask()]).toEqual([1, 1]);
    state.registers[state.registers.length - 1] ^= 1;
    expect([ask(), ask()]).toEqual([2, 2]);
    state.clockHz /= 2;
    expect([ask(), ask()]).toEqual([3, 3]);
  });
});
