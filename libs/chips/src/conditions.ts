import type { Level } from '@scantwin/timing';
import type { Hardware } from './hardware';

/** All that a chip's behaviour depends on, apart from its registers. */
export interface Conditions {
  readonly hardware: Hardware;
  readonly seed: number;
  readonly ideal: boolean;
  readonly clockHz: number;
  /** The period of the host's line timing, or 0 if it makes none. */
  readonly hostLinePixels: number;
  /** The settings of the host's timing generator that it has changed. */
  readonly hostTiming: Readonly<Record<string, number>>;
  /** A single line trigger is waiting to be acted on. */
  readonly isTriggered: boolean;
  /** The settling time after a reset or a start of the clock has not passed. */
  readonly isSettling: boolean;
  readonly pins: Readonly<Record<string, Level>>;
  /** Values that the chip keeps inside: codes that `latch` effects have copied, and those that loops have left. */
  readonly latched: Readonly<Record<string, number>>;
}
