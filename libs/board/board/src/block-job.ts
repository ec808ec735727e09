import type { AnalogState, InputFigures } from '@scantwin/analog';
import type { Diagnostic } from '@scantwin/diagnostics';
import type { WordBlock } from '@scantwin/link';
import type { Cursor, LineBlock } from '@scantwin/timing';
import type { Setup } from './plan';
import type { SourceRequest } from './stages';

/** One block on one chip's link, and what was found up to its end. */
export interface CodeBatch {
  /** The same object for as long as the link's settings stay the same. */
  readonly setup: Setup;
  readonly block?: LineBlock;
  /** In place of `block`, if the ports have `makeBlocks` and that has encoded it already. */
  readonly words?: WordBlock;
  readonly diagnostics: readonly Diagnostic[];
}

/** One chip's part in a job, as the first line begins. */
export interface ChipJob {
  /** Its plan's. */
  readonly setup: Setup;
  readonly position: number;
  readonly start: Cursor;
  readonly state: AnalogState;
  /** Set if the host hears its link. */
  readonly heardSetup?: Setup;
}

/** Lines whose blocks can be made side by side, because no loop moves the chips' settings. Plain data. */
export interface BlockJob {
  readonly source: SourceRequest;
  /** Chip 0 first. With none, the job ends at the sensor's levels. */
  readonly chips: readonly ChipJob[];
}

/** What one chip made of one block. */
export interface Converted {
  readonly state: AnalogState;
  /** For each line. */
  readonly figures: readonly (readonly InputFigures[])[];
  readonly words?: WordBlock;
}
