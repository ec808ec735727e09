import type { Diagnostic } from '@scantwin/diagnostics';
import type { Writes } from './knob';
import type { LineStatistics, LoopWindows } from './statistics';

/** Plain data. Each kind of loop keeps its own part, under its own name, and drops it when it ends. */
export type LoopState = Readonly<Record<string, unknown>>;

export interface LoopStep {
  readonly state: LoopState;
  /** Codes for the next line. A name that is no register field is a value that the chip keeps inside: see `latched`. */
  readonly writes: Readonly<Writes>;
  readonly diagnostics: readonly Diagnostic[];
}

/** The third stage: the loops that are active in one line. A chip builds this from one of this library's algorithms. */
export interface LoopSettings {
  readonly windows: LoopWindows;
  /** From one line's levels to the next line's gains and offsets. */
  step(state: LoopState, statistics: LineStatistics): LoopStep;
}
