import type { Board } from '@scantwin/board';
import { wrapBoard } from '@scantwin/host';
import { periodPixels } from '@scantwin/timing';

/** Counts the samples that hosts take from boards in this process, which no gRPC service sees. */
export class SampleCounter {
  samples = 0;

  watch(board: Board): Board {
    const add = (samples: number): number => (this.samples += samples);
    return wrapBoard(board, {
      async *listen(lines, options) {
        for await (const heard of board.listen(lines, options)) {
          const { block } = heard;
          if (block) for (const line of block.lines) add(periodPixels(line) * block.format.inputs.length);
          yield heard;
        }
      },
    });
  }
}
