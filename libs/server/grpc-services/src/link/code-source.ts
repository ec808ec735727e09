import type { CodeBatch } from '@scantwin/board';

/** Where the link gets the ADC's codes. */
export abstract class CodeSource {
  abstract codes(boardId: string, lines: number, blockSamples: number): AsyncIterable<CodeBatch>;
}
