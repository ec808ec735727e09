// The bytes of `scantwin stream`. docs/guides/load-test.md describes them for those who write a receiver.
import { crc32 } from 'node:zlib';
import type { BlockMemory } from '@scantwin/kernels';

const STREAM_VERSION = 1;
const MAGIC = 'STWN';
const HEADER_BYTES = 32;
const KINDS = { format: 1, codes: 2, words: 3, end: 4 } as const;

export interface StreamRecord {
  readonly kind: keyof typeof KINDS;
  /** Counts from 0, lost lines included. In the last record it is the number of lines that there were. */
  readonly line: number;
  readonly dueSeconds: number;
  /** All of one size. */
  readonly rows: readonly (Uint8Array | Uint16Array | Uint32Array)[];
}

const payloadBytes = ({ rows }: StreamRecord): number => rows.reduce((sum, row) => sum + row.byteLength, 0);

export function encodeRecords(records: readonly StreamRecord[], memory: BlockMemory): Buffer {
  const { buffer, length } = memory.bytes(
    records.reduce((sum, record) => sum + HEADER_BYTES + payloadBytes(record), 0),
  );
  const out = Buffer.from(buffer, 0, length);
  let end = 0;
  for (const record of records) {
    const header = out.subarray(end, end + HEADER_BYTES);
    const start = end + HEADER_BYTES;
    end = start;
    for (const row of record.rows) {
      // `fill` copies with memcpy. Into shared memory, `set` is 4 to 30 times slower.
      out.fill(new Uint8Array(row.buffer, row.byteOffset, row.byteLength), end, end + row.byteLength);
      end += row.byteLength;
    }
    header.write(MAGIC, 0, 'latin1');
    header.writeUInt8(STREAM_VERSION, 4);
    header.writeUInt8(KINDS[record.kind], 5);
    header.writeUInt16LE(record.rows.length, 6);
    header.writeBigUInt64LE(BigInt(record.line), 8);
    header.writeBigUInt64LE(BigInt(Math.round(1e6 * record.dueSeconds)), 16);
    header.writeUInt32LE(end - start, 24);
    header.writeUInt32LE(crc32(out.subarray(start, end)), 28);
  }
  return out;
}
