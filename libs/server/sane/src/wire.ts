import { InputError } from '@scantwin/diagnostics';

// The SANE standard's encoding (5.1): words of 32 bits, highest byte first, and arrays that begin with their length.

export const STATUS = {
  good: 0,
  unsupported: 1,
  cancelled: 2,
  deviceBusy: 3,
  invalid: 4,
  endOfFile: 5,
  ioError: 9,
  accessDenied: 11,
} as const;

/** A refusal that the client gets as a status. */
export class SaneError extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

/** Far more than any name, password or option. */
const MAX_ARRAY_BYTES = 4096;

export function word(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeInt32BE(value);
  return bytes;
}

export const words = (...values: readonly number[]): Buffer => Buffer.concat(values.map(word));

export const array = (items: readonly Buffer[]): Buffer => Buffer.concat([word(items.length), ...items]);

/** With no `text` it is NULL. `size` pads it with zeros. */
export function string(text?: string, size?: number): Buffer {
  if (text === undefined) return word(0);
  const bytes = Buffer.alloc(size ?? text.length + 1);
  bytes.write(text.slice(0, bytes.length - 1), 'latin1');
  return Buffer.concat([word(bytes.length), bytes]);
}

/** A pointer is a word that says whether it is NULL, and then what it points to. */
export const pointer = (...parts: readonly Buffer[]): Buffer =>
  Buffer.concat([word(Number(parts.length === 0)), ...parts]);

/** SANE_Fixed has 16 bits after the point. */
export const toFixed = (value: number): number => Math.round(value * 65536);
export const fromFixed = (fixed: number): number => fixed / 65536;

/** Takes a client's calls apart as their bytes come. */
export class WireReader {
  private readonly chunks: AsyncIterator<Buffer>;
  private buffered: Buffer = Buffer.alloc(0);

  constructor(source: AsyncIterable<Buffer>) {
    this.chunks = source[Symbol.asyncIterator]();
  }

  async word(): Promise<number> {
    return (await this.bytes(4)).readInt32BE();
  }

  /** The bytes of an array whose items have this size. */
  async array(itemBytes: number): Promise<Buffer> {
    const length = await this.word();
    if (length < 0 || length * itemBytes > MAX_ARRAY_BYTES)
      throw new InputError(`an array of ${length} items is over the limit of ${MAX_ARRAY_BYTES} bytes`);
    return this.bytes(length * itemBytes);
  }

  /** NULL comes as the empty string. */
  async string(): Promise<string> {
    return (await this.array(1)).toString('latin1').split('\0')[0];
  }

  private async bytes(count: number): Promise<Buffer> {
    while (this.buffered.length < count) {
      const next = await this.chunks.next();
      if (next.done) throw new InputError('the client has closed the connection');
      this.buffered = Buffer.concat([this.buffered, next.value]);
    }
    const taken = this.buffered.subarray(0, count);
    this.buffered = this.buffered.subarray(count);
    return taken;
  }
}
