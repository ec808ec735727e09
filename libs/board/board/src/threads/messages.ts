import type { MessagePort } from 'node:worker_threads';
import type { AnalogState } from '@scantwin/analog';
import type { LentPage } from '@scantwin/images';
import type { WordBlock } from '@scantwin/link';
import type { AnalogBlock } from '@scantwin/sensor';
import type { BlockJob } from '../block-job';
import type { MadeBlock } from './block-maker';
import { type PackedFigures, packFigures, unpackFigures } from './figures';

// Buffers are handed from thread to thread, and not shared: V8 copies rows into shared memory up to ten times as slowly.

/** A worker's first message. It sends its blocks through the port, and gets their buffers back through it. */
export type Greeting = MessagePort;

/** Asks a worker to help with a job. */
export interface Invitation {
  readonly id: number;
  readonly job: BlockJob;
  readonly blocks: number;
  readonly pages: ReadonlyMap<string, LentPage>;
  readonly tally: SharedArrayBuffer;
}

export interface SentBlock {
  /** The invitation's. */
  readonly id: number;
  /** Among the job's blocks. */
  readonly place: number;
  readonly levels?: AnalogBlock;
  readonly chips: readonly {
    readonly state: AnalogState;
    readonly figures: PackedFigures;
    readonly words?: Omit<WordBlock, 'format'>;
  }[];
}

export const packBlock = (id: number, place: number, { levels, chips }: MadeBlock): SentBlock => ({
  id,
  place,
  levels,
  chips: chips.map(({ state, figures, words }) => ({
    state,
    figures: packFigures(figures),
    words: words && { start: words.start, lines: words.lines, planes: words.planes },
  })),
});

/** The links' formats are those of `earlier`, a block of the same job: what a receiver derives from one is kept by it. */
export const unpackBlock = ({ levels, chips }: SentBlock, earlier: MadeBlock): MadeBlock => ({
  levels,
  chips: chips.map(({ state, figures, words }, index) => ({
    state,
    figures: unpackFigures(figures),
    words: words && { ...(earlier.chips[index].words as WordBlock), ...words },
  })),
});

/** The buffers that a block's samples lie in. */
export function buffersOf({ levels, chips }: SentBlock): ArrayBuffer[] {
  const views = levels ? [levels.values] : chips.flatMap(({ words }) => words?.planes ?? []);
  return [...new Set(views.map(({ buffer }) => buffer as ArrayBuffer))];
}
