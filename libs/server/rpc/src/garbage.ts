import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

// grpc-js and Node's HTTP/2 make several short-lived buffers for each block. They are outside V8's heap, so they do not
// fill its young generation, and V8 answers their weight with full collections instead: a third of a service's time.

const COLLECT_AFTER_BYTES = 8 << 20;

let collect: ((options: { type: 'minor' }) => void) | undefined;
let bytesSinceCollection = 0;

/** For our own processes. A program that only uses the library keeps its runtime as it is. */
export function collectBlocksEagerly(): void {
  // There is so little to keep that waking helper threads costs more than they save.
  for (const flag of ['--expose-gc', '--no-parallel-scavenge']) setFlagsFromString(flag);
  // By default the old generation may grow to four times what is alive, which is 100 MB more for a busy service.
  setFlagsFromString('--heap-growing-percent=50');
  collect ??= runInNewContext('gc') as typeof collect;
}

/** Counts a message, and now and then frees those before it with a cheap collection of the young generation. */
export function notePassed(bytes: Buffer): Buffer {
  bytesSinceCollection += bytes.length;
  if (bytesSinceCollection > COLLECT_AFTER_BYTES) {
    bytesSinceCollection = 0;
    collect?.({ type: 'minor' });
  }
  return bytes;
}
