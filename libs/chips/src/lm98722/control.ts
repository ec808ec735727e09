import { diagnostic } from '@scantwin/diagnostics';
import { assumedText, readingOf } from '../assumptions';
import type { Control } from '../chip';
import { assumptions } from './assumptions';
import { hasClock, isPllLocked, isSpreading, pllRatio } from './clocks';
import type { Context } from './context';

/** Datasheet table 15. */
const DEVICE_ADDRESSES = { 0: 0b00, 1: 0b01, z: 0b10 };
const LOCK_BIT = 0x01;
const GAIN_PAGE = 1;
const SEN_HIGH_CLOCKS = 6;

export function controlOf(context: Context): Control {
  const { r, pins, hardware } = context;
  const isLocked = r.lock;
  return {
    port: {
      minimumClocks: r.minimumClocks,
      device: DEVICE_ADDRESSES[pins.CE],
      echoesWrites: hasClock(context),
    },
    isStarted: isLocked,
    fallingEdgePins: r.triggerEdge === 'falling' ? ['SH_R'] : [],
    // Datasheet 6.6, notes 4 and 5.
    enableHighClocks: SEN_HIGH_CLOCKS / Math.min(pllRatio(r), 1) + Number(isSpreading(r)),
    status: () => ({ pllLocked: Number(isPllLocked(context)) }),
    section: '7.5.1',
    refusal(field, value) {
      const unlocks = field.slices[0].address === 0 && !(value & LOCK_BIT);
      if (!isLocked || field.live || unlocks) return undefined;
      const isOnGainPage = field.slices[0].address >> 8 === GAIN_PAGE;
      if (isOnGainPage && readingOf(assumptions, 'page1', hardware) === 'writable') return undefined;
      const advice = 'Clear the lock bit (0:0x00 bit 0), write, and set it again';
      return diagnostic('locked-write', `${field.name} is locked, and did not change`, {
        section: '7.5.1',
        advice,
        ...(isOnGainPage && { assumed: assumedText(assumptions, 'page1', hardware) }),
      });
    },
  };
}
