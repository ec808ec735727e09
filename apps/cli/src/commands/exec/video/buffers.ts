import { closeSync, ftruncateSync, openSync, unlinkSync, writeSync } from 'node:fs';
import { demand } from '../driver';
import { buffer, BufferFlag, type BufferInfo } from './uapi';

const MAX_BUFFERS = 32;
const MAX_BYTES = 1 << 30;
/** The largest page that Linux uses on a 64-bit machine. */
const PAGE_BYTES = 65536;

/** The buffers of a stream, in a file that the program maps. */
export class Buffers {
  readonly count: number;
  /** None has been queued since they were made, or since the stream was stopped. */
  awaitsFirst = true;
  private queued: number[] = [];
  private readonly mapped = new Set<number>();
  private readonly strideBytes: number;
  private readonly file: number;

  constructor(
    private readonly filePath: string,
    asked: number,
    private readonly length: number,
  ) {
    this.strideBytes = Math.ceil(length / PAGE_BYTES) * PAGE_BYTES;
    this.count = Math.min(asked, MAX_BUFFERS, Math.floor(MAX_BYTES / this.strideBytes));
    this.file = openSync(filePath, 'w');
    ftruncateSync(this.file, this.count * this.strideBytes);
  }

  get hasQueued(): boolean {
    return this.queued.length > 0;
  }

  describe(index: number, filled?: BufferInfo['filled']): Buffer {
    demand(index < this.count);
    const flags =
      (this.queued.includes(index) ? BufferFlag.queued : 0) |
      (this.mapped.has(index) ? BufferFlag.mapped : 0);
    return buffer({ index, offset: index * this.strideBytes, length: this.length, flags, filled });
  }

  /** A mapping starts where one buffer does, and has no more pages than that buffer. */
  map(offset: number, length: number, pageBytes: number): void {
    const index = offset / this.strideBytes;
    demand(Number.isInteger(index) && index < this.count);
    demand(length > 0 && Math.ceil(length / pageBytes) <= Math.ceil(this.length / pageBytes));
    this.mapped.add(index);
  }

  queue(index: number): Buffer {
    demand(index < this.count && !this.queued.includes(index));
    this.awaitsFirst = false;
    this.queued.push(index);
    return this.describe(index);
  }

  /** Puts a frame in the buffer that was queued first, and gives that back to the program. */
  fill(frame: Buffer, filled: BufferInfo['filled']): Buffer {
    const [index] = this.queued.splice(0, 1);
    writeSync(this.file, frame, 0, frame.length, index * this.strideBytes);
    return this.describe(index, filled);
  }

  dequeueAll(): void {
    this.queued = [];
    this.awaitsFirst = true;
  }

  /** What the program still has mapped stays valid. */
  free(): void {
    closeSync(this.file);
    unlinkSync(this.filePath);
  }
}
