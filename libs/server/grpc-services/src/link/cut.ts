import type { CodeBatch } from '@scantwin/board';
import { type LineBlock, periodPixels } from '@scantwin/timing';

/** Views of a block, each of as many lines as `blockSamples` holds, and at least one. */
function* piecesOf(block: LineBlock, blockSamples: number): Generator<LineBlock> {
  const { channels } = block;
  const longestPixels = block.lines.reduce((most, line) => Math.max(most, periodPixels(line)), 0);
  const pieceLines = Math.max(Math.floor(blockSamples / (channels * longestPixels)), 1);
  let doneLines = 0;
  let donePixels = 0;
  while (doneLines < block.lines.length) {
    const lines = block.lines.slice(doneLines, doneLines + pieceLines);
    const pixels = lines.reduce((sum, line) => sum + periodPixels(line), 0);
    const start = {
      line: block.start.line + doneLines,
      scanLine: block.start.scanLine + doneLines,
      pageLine: block.start.pageLine + doneLines,
      scanPixel: block.start.scanPixel + donePixels,
    };
    const values = block.values.subarray(channels * donePixels, channels * (donePixels + pixels));
    yield { start, lines, channels, values };
    doneLines += lines.length;
    donePixels += pixels;
  }
}

/** Cuts the front end's blocks to the size that the client asked for. With 0, they stay whole. */
export async function* cutTo(
  blockSamples: number,
  batches: AsyncIterable<CodeBatch>,
): AsyncGenerator<CodeBatch> {
  for await (const batch of batches) {
    if (!batch.block || blockSamples === 0) {
      yield batch;
      continue;
    }
    let { diagnostics } = batch;
    for (const block of piecesOf(batch.block, blockSamples)) {
      yield { setup: batch.setup, block, diagnostics };
      diagnostics = [];
    }
  }
}
