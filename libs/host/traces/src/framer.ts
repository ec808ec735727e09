import { checkRange } from '@scantwin/board';
import type { Chip } from '@scantwin/chips';
import { InputError } from '@scantwin/diagnostics';
import { AccessFollower } from '@scantwin/host';
import { decodeFrame, encodeFrame, type Frame } from '@scantwin/registers';
import type { SerialStep } from './trace';

const MAX_FRAME_BITS = 4096;

/** Turns a trace's steps into the frames that its host sent, and follows the page that the host believes it is on. */
export class Framer {
  /** The file's line that last wrote each register, by device address and name. */
  private readonly writtenAt = new Map<number, Map<string, number>>();
  private readonly follower: AccessFollower;
  private readonly shortest: number;

  /** `clocks` is the length of the frames of a list, which does not say. */
  constructor(
    private readonly chip: Chip,
    private readonly clocks?: number,
  ) {
    this.follower = new AccessFollower(chip);
    this.shortest = this.write(0, 0).length;
  }

  framesOf(step: SerialStep): Frame[] {
    const frames = this.encode(step);
    for (const frame of frames) {
      const access = this.follower.follow(frame);
      if (access?.isRead !== false) continue;
      const device = decodeFrame(this.chip.serial, frame)?.device ?? 0;
      const lines = this.writtenAt.get(device) ?? new Map<string, number>();
      this.writtenAt.set(device, lines.set(access.register.name, step.line));
    }
    return frames;
  }

  /** The device addresses that were written to. */
  get devices(): Set<number> {
    return new Set(this.writtenAt.keys());
  }

  /** If nothing went to `device`, the chip's address pin is taken to be strapped to the first one that was used. */
  lineOfWrite(device: number, register = ''): number | undefined {
    const first = [...this.writtenAt.values()].at(0);
    return (this.writtenAt.get(device) ?? first)?.get(register);
  }

  private write(address: number, data: number): Frame {
    return encodeFrame(this.chip.serial, { read: false, device: 0, address, data }, this.clocks);
  }

  private encode(step: SerialStep): Frame[] {
    const { serial, table, name } = this.chip;
    if (step.kind === 'frame') return [step.sdi];
    if (step.kind === 'word') {
      const digits = step.value.toString(2);
      const bits = this.clocks ?? Math.max(step.bits ?? 0, this.shortest);
      checkRange('the length of a frame, in bits,', bits, 1, MAX_FRAME_BITS);
      if (digits.length > bits)
        throw new InputError(
          `0x${step.value.toString(16)} does not fit a frame of ${bits} clocks: give the length with --word-bits`,
        );
      return [digits.padStart(bits, '0')];
    }
    const { page = this.follower.page, address, value } = step;
    checkRange('the address', address, 0, 2 ** serial.addressBits - 1);
    checkRange('the value', value, 0, 255);
    checkRange(`the ${name}'s page`, page, 0, table.pageAddress === undefined ? 0 : 255);
    const selects = page !== this.follower.page && address !== table.pageAddress;
    return [...(selects ? [this.write(table.pageAddress as number, page)] : []), this.write(address, value)];
  }
}
