import { readingOf } from '../assumptions';
import type { Hardware } from '../hardware';
import { isShPin, type TimingPin } from './registers/names';

export const assumptions = {
  lineLength: {
    readout: 'Line Length is the readout alone, as in equation 2',
    period: 'Line Length is the whole period with its SH interval, as in table 19',
  },
  page1: {
    locked: 'the lock bit locks the gains and offsets on page 1',
    writable: 'the gains and offsets on page 1 stay writable while the lock bit is set',
  },
  pinPairs: {
    same: 'both pins of a PHI pair carry the same pattern',
    complementary: "the second pin of a PHI pair carries the opposite of the first's pattern",
  },
} as const;

export const isLineLengthThePeriod = (hardware: Hardware): boolean =>
  readingOf(assumptions, 'lineLength', hardware) === 'period';

/** Whether a pin carries the opposite of its generator's pattern. */
export const isComplementary = (hardware: Hardware, pin: TimingPin): boolean =>
  !isShPin(pin) && pin.endsWith('2') && readingOf(assumptions, 'pinPairs', hardware) === 'complementary';
