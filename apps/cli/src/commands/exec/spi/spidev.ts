import { type Answer, ioctlCommand, ioctlSize, type OpenFile, Refusal } from '../driver';
import { bitsOf, MAX_WORD_BITS, receiveBits, type Transfer, transfersOf, wordBytes } from './message';
import type { SpiWires } from './wires';

// linux/spi/spi.h
const CPHA = 0x01;
const CPOL = 0x02;
const CS_HIGH = 0x04;
const LSB_FIRST = 0x08;
const THREE_WIRE = 0x10;
const LOOP = 0x20;
const NO_CS = 0x40;
const TX_DUAL_AND_QUAD = 0x300;
const RX_DUAL_AND_QUAD = 0xc00;
/** Dual, quad and octal. The kernel drops these where the controller has one data wire each way, as this one has. */
const WIDE = 0x6f00;
const SUPPORTED = CPHA | CPOL | CS_HIGH | LSB_FIRST | THREE_WIRE | LOOP | NO_CS;

const MAGIC = 0x6b;
const MAX_BYTES = 4096;
/** How long the kernel releases the chip select for, between two transfers. */
const SELECT_CHANGE_SECONDS = 10e-6;

interface Setting {
  readonly number: number;
  readonly size: number;
  get(): number;
  set(value: number): Promise<void> | void;
}

/**
 * What the kernel's spidev driver and an SPI controller would do. Its settings outlast each program. The kernel forgets the
 * speed at the last close, but scripts written for release 0.1.0 rely on its staying.
 */
export class Spidev implements OpenFile {
  private mode = 0;
  private wordBits = 8;
  private speedHz = 1_000_000;

  private readonly settings: readonly Setting[] = [
    { number: 1, size: 1, get: () => this.mode, set: (mode) => this.setMode(mode) },
    {
      number: 2,
      size: 1,
      get: () => Number(this.has(LSB_FIRST)),
      set: (isOn) => this.setMode((this.mode & ~LSB_FIRST) | (isOn ? LSB_FIRST : 0)),
    },
    {
      number: 3,
      size: 1,
      get: () => this.wordBits,
      set: (bits) => {
        if (bits > MAX_WORD_BITS) throw new Refusal('EINVAL');
        this.wordBits = bits || 8;
      },
    },
    {
      number: 4,
      size: 4,
      get: () => this.speedHz,
      set: (hz) => {
        if (hz === 0) throw new Refusal('EINVAL');
        this.speedHz = hz;
      },
    },
    { number: 5, size: 4, get: () => this.mode, set: (mode) => this.setMode(mode) },
  ];

  constructor(
    private readonly wires: SpiWires,
    private readonly pass: (seconds: number) => Promise<void>,
  ) {}

  async ioctl(command: number, bytes: Buffer): Promise<Answer> {
    const size = ioctlSize(command);
    const { speedHz, wordBits } = this;
    if (command === ioctlCommand('w', MAGIC, 0, size))
      return this.message(transfersOf(bytes, size, { speedHz, wordBits }));
    for (const setting of this.settings) {
      if (command === ioctlCommand('r', MAGIC, setting.number, setting.size)) {
        bytes.writeUIntLE(setting.get(), 0, size);
        return {};
      }
      if (command === ioctlCommand('w', MAGIC, setting.number, setting.size)) {
        await setting.set(bytes.readUIntLE(0, size));
        // Each new setting sets the controller up afresh, which releases the chip select.
        await this.wires.select('controller', false);
        return {};
      }
    }
    throw new Refusal('ENOTTY');
  }

  async read(length: number): Promise<Answer> {
    if (length > MAX_BYTES) throw new Refusal('EMSGSIZE');
    return this.message([
      { length, received: Buffer.alloc(length), speedHz: this.speedHz, wordBits: this.wordBits },
    ]);
  }

  write(sent: Buffer): Promise<Answer> {
    return this.message([{ length: sent.length, sent, speedHz: this.speedHz, wordBits: this.wordBits }]);
  }

  private has(flags: number): boolean {
    return (this.mode & flags) !== 0;
  }

  private setMode(mode: number): void {
    const isContradictory =
      [TX_DUAL_AND_QUAD, RX_DUAL_AND_QUAD].some((both) => (mode & both) === both) ||
      ((mode & THREE_WIRE) !== 0 && (mode & WIDE) !== 0);
    if (isContradictory || (mode & ~(SUPPORTED | WIDE)) !== 0) throw new Refusal('EINVAL');
    this.mode = mode & SUPPORTED;
  }

  private isValid(transfer: Transfer): boolean {
    const { wordBits, length, isWide, sent, received } = transfer;
    const isDuplexOnOneWire = this.has(THREE_WIRE) && sent !== undefined && received !== undefined;
    return wordBits <= MAX_WORD_BITS && length % wordBytes(transfer) === 0 && !isWide && !isDuplexOnOneWire;
  }

  private async message(transfers: readonly Transfer[]): Promise<Answer> {
    if (!transfers.every((transfer) => this.isValid(transfer))) throw new Refusal('EINVAL');
    for (const [index, transfer] of transfers.entries()) {
      await this.wires.select('controller', !this.has(CS_HIGH | NO_CS));
      await this.shift(transfer);
      // cs_change releases the chip select between transfers, and holds it after the last.
      const isLast = index === transfers.length - 1;
      if (isLast === (transfer.changesSelect ?? false)) continue;
      await this.wires.select('controller', false);
      if (!isLast) await this.pass(SELECT_CHANGE_SECONDS);
    }
    await this.wires.endMessage();
    return {
      result: transfers.reduce((sum, { length }) => sum + length, 0),
      bytes: Buffer.concat(transfers.flatMap(({ received }) => received ?? [])),
    };
  }

  private async shift(transfer: Transfer): Promise<void> {
    const { received, speedHz, wordBits, delaySeconds = 0, wordDelaySeconds = 0 } = transfer;
    const isLsbFirst = this.has(LSB_FIRST);
    const bits = bitsOf(transfer, isLsbFirst);
    const hear = received && ((heard: string): void => receiveBits(transfer, heard, isLsbFirst));
    if (this.has(LOOP)) hear?.(bits);
    else if (bits !== '' && this.wires.isSelected)
      this.wires.clock({ bits, sclkHz: speedHz, isMode1: (this.mode & (CPHA | CPOL)) === CPHA, hear });
    else if (bits !== '') this.reportUnselected();
    const wordGaps = Math.max(bits.length / wordBits - 1, 0);
    await this.pass(bits.length / speedHz + wordGaps * wordDelaySeconds + delaySeconds);
  }

  private reportUnselected(): void {
    if (this.has(NO_CS))
      return this.wires.reportLost(
        'with SPI_NO_CS nothing takes SEN low, so the chip ignored a transfer',
        'Clear SPI_NO_CS, or take the GPIO line SEN low for each frame',
      );
    this.wires.reportLost(
      'SEN is active low, and SPI_CS_HIGH takes it high during each transfer, so the chip ignored the transfer',
      'Clear SPI_CS_HIGH',
    );
  }
}
