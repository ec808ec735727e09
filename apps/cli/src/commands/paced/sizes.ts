import { DEFAULT_BLOCK_SAMPLES } from '@scantwin/board';
import type { ReadyStream } from '@scantwin/driver';
import type { WordBlock } from '@scantwin/link';
import { periodPixels } from '@scantwin/timing';

/** Short, so that the latency of a slow stream is not all in the filling of a block. */
const BLOCK_SECONDS = 0.01;

export const pacedBlockSamples = (rate: number): number =>
  Math.min(Math.ceil(rate * BLOCK_SECONDS), DEFAULT_BLOCK_SAMPLES);

export const pacedLines = ({ lineSamples }: ReadyStream, rate: number, seconds: number): number =>
  Math.ceil((rate * seconds) / lineSamples);

/** A rate counts every conversion, those of the SH interval too. */
export const arrivalSize = ({ lines, format }: WordBlock): { lines: number; samples: number } => ({
  lines: lines.length,
  samples: format.inputs.length * lines.reduce((sum, line) => sum + periodPixels(line), 0),
});
