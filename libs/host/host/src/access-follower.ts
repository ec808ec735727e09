import type { Chip } from '@scantwin/chips';
import { decodeFrame, type Frame, type PlacedByte } from '@scantwin/registers';

export interface Access {
  readonly register: PlacedByte;
  readonly isRead: boolean;
  readonly data: number;
}

/** Works out from frames alone which register each one is for, by following the page selects. */
export class AccessFollower {
  page = 0;

  constructor(private readonly chip: Chip) {}

  follow(frame: Frame): Access | undefined {
    const { serial, table } = this.chip;
    const command = decodeFrame(serial, frame);
    const register = command && table.at((this.page << 8) | command.address);
    if (!command || !register) return undefined;
    const { read: isRead, data } = command;
    if (!isRead && command.address === table.pageAddress) this.page = data;
    if (
      !isRead &&
      register.parts.some(({ field, mask }) => field.effect?.kind === 'reset-registers' && data & mask)
    )
      this.page = 0;
    return { register, isRead, data };
  }
}
