import type { SerialTiming } from '@scantwin/chips';
import type { Level } from '@scantwin/timing';
import type { TimedLink } from './timed-line';

/** What the chip's pins will do next. */
export interface PinStatus {
  /** The board's time. */
  readonly picoseconds: number;
  /** When the next line begins, if the chip makes any. */
  readonly nextLinePicoseconds?: number;
  /** The byte that the next frame shifts out. With none, SDO floats. */
  readonly readBack?: number;
  readonly sdoEdge: 'rising' | 'falling';
  readonly serialTiming: SerialTiming;
  /** Set if the registers decide the least time between frames, in input clocks. With 0, only the table's fixed time holds. */
  readonly enableHighClocks?: number;
  /** A fault is armed that will corrupt a frame, so the same frame may not have the same effect. */
  readonly hasFrameFault: boolean;
  /** The level of HOME, on a board with a carriage. */
  readonly isHome?: boolean;
  /** The chip has stopped or started again, so lines that it gave before are over. */
  readonly dropsLines: boolean;
  /** Lines may pass, but the data outputs float. */
  readonly isMuted: boolean;
  /** The timing pins' levels while there are no lines. */
  readonly restingPins: Readonly<Record<string, Level>>;
  /** The inputs that the clock's falling edge captures. The rising edge captures the others. */
  readonly fallingEdgePins: readonly string[];
  readonly clockHz: number;
  /** The board has a crystal, so the host drives no clock. */
  readonly hasCrystal: boolean;
  /** Set unless the chip is stopped. */
  readonly link?: TimedLink;
  /** Set if the chip is ready, and its lines are the host's to start: what the twin takes the host's timing to be. */
  readonly hostTiming?: Readonly<Record<string, number>>;
}

export interface PinReport {
  readonly code: string;
  readonly message: string;
  /** The simulator's own time. */
  readonly picoseconds: number;
  readonly section?: string;
}
