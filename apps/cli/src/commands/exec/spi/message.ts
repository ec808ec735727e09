import { Refusal } from '../driver';

const TRANSFER_BYTES = 32;
export const MAX_WORD_BITS = 32;

/** One `spi_ioc_transfer`, with the device's settings in place of its zeros. */
export interface Transfer {
  readonly length: number;
  readonly sent?: Buffer;
  readonly received?: Buffer;
  readonly speedHz: number;
  readonly wordBits: number;
  readonly delaySeconds?: number;
  readonly wordDelaySeconds?: number;
  readonly changesSelect?: boolean;
  /** True if the transfer asks for more than one data wire. */
  readonly isWide?: boolean;
}

/** `bytes` holds the transfers, in its first `size` bytes, and then what each of them sends. */
export function transfersOf(
  bytes: Buffer,
  size: number,
  device: Pick<Transfer, 'speedHz' | 'wordBits'>,
): Transfer[] {
  if (size % TRANSFER_BYTES !== 0) throw new Refusal('EINVAL');
  const transfers: Transfer[] = [];
  let data = bytes.subarray(size);
  for (let at = 0; at < size; at += TRANSFER_BYTES) {
    const sends = bytes.readBigUInt64LE(at) !== 0n;
    const receives = bytes.readBigUInt64LE(at + 8) !== 0n;
    const length = bytes.readUInt32LE(at + 16);
    transfers.push({
      length,
      sent: sends ? data.subarray(0, length) : undefined,
      received: receives ? Buffer.alloc(length) : undefined,
      speedHz: bytes.readUInt32LE(at + 20) || device.speedHz,
      delaySeconds: bytes.readUInt16LE(at + 24) / 1e6,
      wordBits: bytes[at + 26] || device.wordBits,
      changesSelect: bytes[at + 27] !== 0,
      isWide: (sends && bytes[at + 28] > 1) || (receives && bytes[at + 29] > 1),
      wordDelaySeconds: bytes[at + 30] / 1e6,
    });
    if (sends) data = data.subarray(length);
  }
  return transfers;
}

/** In memory, a word takes 1, 2 or 4 bytes. */
export const wordBytes = ({ wordBits }: Transfer): number => (wordBits <= 8 ? 1 : wordBits <= 16 ? 2 : 4);

const inOrder = (word: string, isLsbFirst: boolean): string =>
  isLsbFirst ? [...word].reverse().join('') : word;

/** What a transfer puts on the wire. One that only receives sends zeros, and one with no buffer makes no clock. */
export function bitsOf(transfer: Transfer, isLsbFirst: boolean): string {
  const { sent, received, wordBits } = transfer;
  const size = wordBytes(transfer);
  let bits = '';
  for (let at = 0; at < ((sent ?? received)?.length ?? 0); at += size) {
    const word = (sent?.readUIntLE(at, size) ?? 0).toString(2).padStart(wordBits, '0').slice(-wordBits);
    bits += inOrder(word, isLsbFirst);
  }
  return bits;
}

export function receiveBits(transfer: Transfer, bits: string, isLsbFirst: boolean): void {
  const { received, wordBits } = transfer;
  const size = wordBytes(transfer);
  for (let word = 0; word < bits.length / wordBits; word++) {
    const heard = inOrder(bits.slice(word * wordBits, (word + 1) * wordBits), isLsbFirst);
    received?.writeUIntLE(parseInt(heard, 2), word * size, size);
  }
}
