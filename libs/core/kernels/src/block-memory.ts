import { type Kernels, simdKernels } from './kernels';

/** One buffer that a stream of blocks reuses. What it gives out is valid until it is asked again. */
export class BlockMemory {
  constructor(
    private readonly kind: new (bytes: number) => ArrayBufferLike = ArrayBuffer,
    private buffer: ArrayBufferLike = new ArrayBuffer(0),
  ) {}

  bytes(length: number): Uint8Array {
    return new Uint8Array(this.reserve(length), 0, length);
  }

  levels(length: number): Uint16Array {
    return new Uint16Array(this.reserve(2 * length), 0, length);
  }

  words(length: number): Uint32Array {
    return new Uint32Array(this.reserve(4 * length), 0, length);
  }

  private reserve(bytes: number): ArrayBufferLike {
    if (this.buffer.byteLength < bytes) this.buffer = new this.kind(bytes);
    return this.buffer;
  }
}

/** What a stage works with: the inner loops, and the memory for the block that it makes. */
export interface Workspace {
  readonly kernels: Kernels;
  readonly memory: BlockMemory;
}

export const workspace = (kernels: Kernels = simdKernels()): Workspace => ({
  kernels,
  memory: new BlockMemory(),
});
