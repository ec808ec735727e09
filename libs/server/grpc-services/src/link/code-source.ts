import type { CodeBatch } from '@scantwin/board';

export interface CodeRequest {
  readonly boardId: string;
  readonly lines: number;
  /** 0 for the default. */
  readonly blockSamples: number;
  /** The link's pace, or 0 if it has none. With one, blocks may be larger than `blockSamples`. */
  readonly samplesPerSecond: number;
}

/** Where the link gets the ADC's codes. */
export abstract class CodeSource {
  abstract codes(request: CodeRequest): AsyncIterable<CodeBatch>;
}
