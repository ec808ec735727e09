import { closeSync, openSync, readSync } from 'node:fs';

/** Gives `length` bytes from `position`, or fewer at the end. */
export type ByteReader = (position: number, length: number) => Buffer;

/** Lets `look` read parts of a file's header. */
export function withBytesOf<Result>(file: string, look: (read: ByteReader) => Result): Result {
  const descriptor = openSync(file, 'r');
  try {
    return look((position, length) => {
      const bytes = Buffer.alloc(length);
      return bytes.subarray(0, readSync(descriptor, bytes, 0, length, position));
    });
  } finally {
    closeSync(descriptor);
  }
}
