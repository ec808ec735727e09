import { type Form, quoted, type Reading, refusal, type TraceOptions } from '../trace';
import { type Cell, memoryReading, piecesOf } from './memory';

const [DATA, LAST_TYPE] = [0, 5];

function read(text: string, options: TraceOptions): Reading {
  const records = piecesOf(text, /\S.*/g).flatMap(({ text: record, line }) => {
    const bytes = /^:([\da-f]{2}){5,}\s*$/i.test(record)
      ? Buffer.from(record.slice(1).trim(), 'hex')
      : undefined;
    if (
      !bytes ||
      bytes.length !== bytes[0] + 5 ||
      bytes[3] > LAST_TYPE ||
      bytes.reduce((a, b) => a + b) % 256 !== 0
    )
      throw refusal(
        line,
        `${quoted(record)} is not a record with the right length and checksum`,
        'write the file again',
      );
    return bytes[3] === DATA ? [{ line, address: bytes.readUInt16BE(1), data: bytes.subarray(4, -1) }] : [];
  });
  // Quartus gives each word a record and an address. Other tools address bytes, in an order that the file does not give.
  const isWordARecord = records.every(({ address, data }, index) => data.length > 1 && address === index);
  const cells = records.flatMap(({ line, address, data }): Cell[] =>
    isWordARecord
      ? [{ line, address, value: BigInt(`0x${data.toString('hex')}`), bits: 8 * data.length }]
      : [...data].map((byte, index) => ({ line, address: address + index, value: BigInt(byte), bits: 8 })),
  );
  return memoryReading(cells, options);
}

export function intelHex(text: string, options: TraceOptions): Form | undefined {
  return /^\s*:[\da-f]{10}/i.test(text)
    ? { format: 'Intel HEX', read: () => read(text, options) }
    : undefined;
}
