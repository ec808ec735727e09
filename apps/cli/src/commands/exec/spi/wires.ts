import { LIMITS } from '@scantwin/board';
import { sclkDiagnostics } from '@scantwin/chips';
import { diagnostic, hex } from '@scantwin/diagnostics';
import { type PortAnswer, shiftFrame } from '@scantwin/registers';
import type { SharedBoard } from '../shared-board';

/** Clocks with no pause between them. */
export interface Burst {
  readonly bits: string;
  readonly sclkHz: number;
  /** The host changes SDI on SCLK's rising edge, and reads SDO after it: SPI mode 1. */
  readonly isMode1: boolean;
  /** Takes what the host read on SDO, by the end of the message. */
  readonly hear?: (bits: string) => void;
}

interface OpenFrame {
  bits: string;
  fastestHz: number;
  isMode1: boolean;
  /** How many of its bits came in earlier messages. */
  heldBits: number;
  listeners: { readonly from: number; readonly burst: Burst }[];
}

/** SEN, SCLK, SDI and SDO. The chip takes a frame when SEN rises, however many transfers or messages it was made of. */
export class SpiWires {
  private readonly selectedBy = new Set<'controller' | 'gpio'>();
  private frame: OpenFrame | undefined;

  constructor(private readonly board: SharedBoard) {}

  get isSelected(): boolean {
    return this.selectedBy.size > 0;
  }

  async select(by: 'controller' | 'gpio', isLow: boolean): Promise<void> {
    if (isLow) this.selectedBy.add(by);
    else this.selectedBy.delete(by);
    const { frame, board } = this;
    if (this.isSelected || !frame) return;
    this.frame = undefined;
    const [{ frames }] = await board.host.perform(actionOf(frame));
    answer(frame, frames[0]);
    board.report(...sclkDiagnostics(board.host.chip.serialTiming, frame.fastestHz, board.clockHz));
    this.checkLength(frame);
  }

  clock(burst: Burst): void {
    const frame = (this.frame ??= {
      bits: '',
      fastestHz: 0,
      isMode1: burst.isMode1,
      heldBits: 0,
      listeners: [],
    });
    if (burst.hear) frame.listeners.push({ from: frame.bits.length, burst });
    frame.bits += burst.bits;
    frame.fastestHz = Math.max(frame.fastestHz, burst.sclkHz);
  }

  /** A frame may stay open, and the host must still be told what SDO has shown so far. */
  async endMessage(): Promise<void> {
    const { frame } = this;
    if (!frame) return;
    frame.heldBits = frame.bits.length;
    if (frame.listeners.length > 0) answer(frame, await this.soFar(frame));
    frame.listeners = [];
  }

  reportLost(message: string, advice: string): void {
    this.board.report(
      diagnostic('chip-select', message, { section: this.board.host.chip.serial.section, advice }),
    );
  }

  finish(): void {
    if (!this.frame) return;
    this.reportLost(
      `SEN was still low when the program ended, so the chip never took the last ${this.frame.bits.length} bits`,
      'Release the chip select: on the last transfer of a message, cs_change keeps it low',
    );
  }

  /** SDO depends only on the state before a frame. */
  private async soFar({ bits }: OpenFrame): Promise<PortAnswer> {
    const { host } = this.board;
    const [{ status }] = await host.perform({ kind: 'peek' });
    const anyPort = { minimumClocks: 0, device: 0, echoesWrites: false };
    const port = { staged: status?.readBack ?? null, stagedByRead: false };
    return shiftFrame(host.chip.serial, anyPort, port, bits.slice(0, LIMITS.frameBits)).answer;
  }

  /** Padding before a command is all zeros or all ones. Anything else of a command's length was meant as one. */
  private checkLength({ bits, heldBits }: OpenFrame): void {
    const { deviceBits, addressBits, section } = this.board.host.chip.serial;
    const commandBits = 1 + deviceBits + addressBits + 8;
    const sentBits = 8 * Math.ceil(commandBits / 8);
    const lost = bits.slice(0, -sentBits);
    if (lost.length < commandBits || !lost.includes('0') || !lost.includes('1')) return;
    const message = `two or more commands went in one frame of ${bits.length} clocks, and the chip takes only the last: ${hex(parseInt(lost.slice(0, sentBits), 2))} was lost`;
    if (heldBits >= commandBits)
      return this.reportLost(
        `SEN stayed low between messages, so ${message}`,
        'Release the chip select after each command: on the last transfer of a message, cs_change keeps it low',
      );
    const advice = 'Give each command its own message, or set cs_change on the transfers between them';
    this.board.report(diagnostic('long-frame', message, { section, advice }));
  }
}

/** The chips take SDI on the rising edge. In mode 1 the host changes it on that edge, so the chip gets the bit before. */
const actionOf = ({ bits, isMode1 }: OpenFrame) =>
  ({
    kind: 'frame',
    bits: (isMode1 ? `0${bits.slice(0, -1)}` : bits).slice(-LIMITS.frameBits),
    samplesMode0: !isMode1,
  }) as const;

function answer({ bits, isMode1, listeners }: OpenFrame, { sdo, miso }: PortAnswer): void {
  const heard = (isMode1 ? sdo.replaceAll('z', '0') : miso).padEnd(bits.length, '0');
  for (const { from, burst } of listeners) burst.hear?.(heard.slice(from, from + burst.bits.length));
}
