import { BlockMemory, type Kernels, simdKernels, type Workspace } from '@scantwin/kernels';

/** How many blocks the thread may make before the first of them is taken. */
export const BLOCKS_AHEAD = 2;

/** Shared memory for the blocks in flight. A message then carries only a view of its block. */
export class Ring implements Workspace {
  private readonly slots = Array.from({ length: BLOCKS_AHEAD + 1 }, () => new BlockMemory(SharedArrayBuffer));
  private turns = 0;

  get kernels(): Kernels {
    return simdKernels();
  }

  get memory(): BlockMemory {
    return this.slots[this.turns % this.slots.length];
  }

  turn(): void {
    this.turns++;
  }
}
