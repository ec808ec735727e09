import type { Board, BoardOptions } from '@scantwin/board';
import { chipNamed } from '@scantwin/chips';
import { parseFaultText } from '@scantwin/faults';
import { writeWhole } from '@scantwin/files';
import { armingAtPage, armingFirst, Coverage, observed, Recorder } from '@scantwin/host';
import { usingBoard } from './open-board';
import type { TestFlags } from './options';

/** Opens the board with the faults, record and coverage that the flags ask for. Their files are written even if `work` fails. */
export function usingTestBoard<Result>(
  flags: TestFlags,
  work: (board: Board) => Promise<Result>,
  faultsStart: 'at once' | 'with the page' = 'at once',
  given?: BoardOptions,
): Promise<Result> {
  const faults = (flags.fault ?? []).map(parseFaultText);
  return usingBoard(
    flags,
    async (real) => {
      const [coverage, recorder] = [new Coverage(chipNamed(real.info.chip)), new Recorder(real.info)];
      const board = observed(
        real,
        ...(flags.coverage ? [coverage] : []),
        ...(flags.record ? [recorder] : []),
      );
      try {
        return await work(
          faultsStart === 'at once' ? armingFirst(board, faults) : armingAtPage(board, faults),
        );
      } finally {
        if (flags.record) await writeWhole(flags.record, recorder.script);
        if (flags.coverage)
          await writeWhole(flags.coverage, `${JSON.stringify(coverage.report(), null, 2)}\n`);
      }
    },
    given,
  );
}
