import type { FrameView } from '@scantwin/api-types';
import type { Action, Outcome } from '@scantwin/board';
import type { Chip } from '@scantwin/chips';
import { hex } from '@scantwin/diagnostics';
import { AccessFollower, type Observer } from '@scantwin/host';
import { decodeFrame, type PortAnswer, readBack } from '@scantwin/registers';

const KEPT_FRAMES = 2000;

/** The frames on the serial bus, as a logic analyser would decode them. */
export class FrameLog implements Observer {
  count = 0;
  private readonly frames: FrameView[] = [];
  private readonly follower: AccessFollower;

  constructor(private readonly chip: Chip) {
    this.follower = new AccessFollower(chip);
  }

  get latest(): FrameView[] {
    return this.frames.slice(-KEPT_FRAMES);
  }

  performed(action: Action, { frames, diagnostics }: Outcome): void {
    this.follower.followPins(action);
    const codes = [...new Set(diagnostics.map(({ code }) => code))];
    frames.forEach((frame, index) => this.add(frame, index === frames.length - 1 ? codes : []));
    if (this.frames.length > 2 * KEPT_FRAMES) this.frames.splice(0, this.frames.length - KEPT_FRAMES);
  }

  private add(answer: PortAnswer, findings: readonly string[]): void {
    const { sdi, sdo } = answer;
    const command = decodeFrame(this.chip.serial, sdi);
    const register = this.follower.follow(sdi)?.register;
    const digits = BigInt(`0b${sdi}`).toString(16).toUpperCase();
    this.frames.push({
      number: ++this.count,
      clocks: sdi.length,
      sdi: `0x${digits.padStart(Math.ceil(sdi.length / 4), '0')}`,
      sdo: sdo[0] === 'z' ? undefined : readBack(answer),
      command: command && {
        isRead: command.read,
        device: command.device,
        address: register ? this.chip.table.label(register.address) : hex(command.address),
        register: register?.name,
        data: command.data,
      },
      findings,
    });
  }
}
