import type { Diagnostic } from '@scantwin/diagnostics';
import type { ImageSource, PageInfo } from '@scantwin/images';
import type { WordBlock } from '@scantwin/link';
import { type Action, checkRange, LIMITS, type Outcome } from './actions';
import type { BoardInfo } from './info';

export interface ListenOptions {
  /** About how many samples a block holds. It changes the speed, and nothing else. */
  readonly blockSamples?: number;
}

export function checkListen(lines: number, { blockSamples = 1 }: ListenOptions = {}): void {
  checkRange('the number of lines', lines, 0, LIMITS.lines);
  checkRange('the samples in a block', blockSamples, 1, LIMITS.blockSamples);
}

export interface Heard {
  /** Valid until the next one is asked for. There is none if the link is silent; the diagnostics then say why. */
  readonly block?: WordBlock;
  readonly diagnostics: readonly Diagnostic[];
}

/** One chip with its sensor, lamp and page. Its time moves only when the host waits or takes lines. */
export interface Board {
  readonly info: BoardInfo;
  /** Does each action in turn. If one is refused, those before it stand. */
  perform(actions: readonly Action[]): Promise<Outcome[]>;
  /** Readies an image for an `input` action. */
  loadPage(image: ImageSource): Promise<PageInfo>;
  /** Lets `lines` lines pass, and gives the link's words. They all pass, even if the host stops listening early. */
  listen(lines: number, options?: ListenOptions): AsyncIterable<Heard>;
  close(): Promise<void>;
}

/** The board that a snapshot was taken of. */
export const boardOfSnapshot = async (snapshot: string): Promise<BoardInfo> =>
  (await import('./snapshot')).decodeSnapshot(snapshot).info;
