import { DEFAULT_BLOCK_SAMPLES, LIMITS } from '@scantwin/board';
import type { ReadyStream } from '@scantwin/driver';
import type { WordBlock } from '@scantwin/link';
import { periodPixels } from '@scantwin/timing';

/** Short, so that the latency of a slow stream is not all in the filling of a block. */
const BLOCK_SECONDS = 0.01;

export const pacedBlockSamples = (rate: number): number =>
  Math.min(Math.ceil(rate * BLOCK_SECONDS), DEFAULT_BLOCK_SAMPLES);

const LOAD_BLOCK_SECONDS = 0.02;
const MAX_LOAD_BLOCK_SECONDS = 0.05;
const MIN_BLOCKS_IN_FIFO = 4;

/** Between processes each block has a fixed cost, so blocks are longer, and more boards have longer ones still. */
export function loadBlockSamples(rate: number, boards: number, fifoSamples: number): number {
  const seconds = Math.min(boards * LOAD_BLOCK_SECONDS, MAX_LOAD_BLOCK_SECONDS);
  const efficient = Math.min(rate * seconds, fifoSamples / MIN_BLOCKS_IN_FIFO, LIMITS.blockSamples);
  return Math.max(Math.ceil(efficient), pacedBlockSamples(rate));
}

export const pacedLines = ({ lineSamples }: ReadyStream, rate: number, seconds: number): number =>
  Math.ceil((rate * seconds) / lineSamples);

/** A rate counts every conversion, those of the SH interval too. */
export const arrivalSize = ({ lines, format }: WordBlock): { lines: number; samples: number } => ({
  lines: lines.length,
  samples: format.inputs.length * lines.reduce((sum, line) => sum + periodPixels(line), 0),
});
