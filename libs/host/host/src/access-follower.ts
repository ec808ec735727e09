import type { Action } from '@scantwin/board';
import type { Chip } from '@scantwin/chips';
import { decodeFrame, type Frame, type PlacedByte } from '@scantwin/registers';

export interface Access {
  readonly register: PlacedByte;
  readonly isRead: boolean;
  readonly data: number;
}

/** Works out from frames alone which register each one is for, by following the page selects. */
export class AccessFollower {
  /** By device address: each chip on a bus has its own. */
  private readonly pages = new Map<number, number>();

  constructor(private readonly chip: Chip) {}

  /** The page that device 0 has selected. */
  get page(): number {
    return this.pages.get(0) ?? 0;
  }

  /** A reset pin selects page 0, if the action makes it active. */
  followPins(action: Action): void {
    if (action.kind !== 'pin' && action.kind !== 'pulse') return;
    const { pins } = this.chip;
    const name = action.name.toUpperCase();
    // The motor's pins are not the chip's.
    if (!(name in pins) || pins[name].action !== 'reset') return;
    const { rest, pulledTo = rest } = pins[name];
    if (action.kind === 'pulse' || (action.level === 'z' ? pulledTo : action.level) !== rest)
      this.pages.clear();
  }

  follow(frame: Frame): Access | undefined {
    const { serial, table } = this.chip;
    const command = decodeFrame(serial, frame);
    const register = command && table.at(((this.pages.get(command.device) ?? 0) << 8) | command.address);
    if (!command || !register) return undefined;
    const { read: isRead, data } = command;
    if (!isRead && command.address === table.pageAddress) this.pages.set(command.device, data);
    if (
      !isRead &&
      register.parts.some(({ field, mask }) => field.effect?.kind === 'reset-registers' && data & mask)
    )
      this.pages.delete(command.device);
    return { register, isRead, data };
  }
}
