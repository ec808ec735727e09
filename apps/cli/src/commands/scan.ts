import type { BoardOptions } from '@scantwin/board';
import { InputError } from '@scantwin/diagnostics';
import { type MeasuredReport, parseFieldCodes, type Progress, scanToFolder } from '@scantwin/driver';
import { type ImageSource, testChart } from '@scantwin/images';
import type { SetupFile } from '@scantwin/setup';
import type { SetupFlags, TestFlags, VerdictFlags } from '../options';
import { ProgressBar } from '../output';
import { usingTestBoard } from '../test-aids';
import { concludeScan } from './scan-outcome';
import { factsOfSetup, setupOf } from './scan-setup';

export interface ScanFlags extends TestFlags, SetupFlags, VerdictFlags {
  readonly out: string;
  readonly dpi?: number;
  readonly blockSamples?: number;
  readonly set?: readonly string[];
  readonly vary?: readonly string[];
  readonly api?: string;
}

interface ScanWork {
  readonly image: ImageSource;
  readonly setup?: SetupFile;
  /** Replaces the board that the flags ask for. */
  readonly options?: BoardOptions;
  readonly onProgress: (progress: Progress) => void;
}

export const scanOnce = (
  { image, setup, options, onProgress }: ScanWork,
  flags: ScanFlags,
): Promise<MeasuredReport> =>
  usingTestBoard(
    flags,
    (board) => {
      const { dpi, blockSamples, out } = flags;
      const set = parseFieldCodes(board.info.chip, flags.set);
      const own = { setUp: setup?.apply, setUpMovesCarriage: setup?.movesCarriage };
      return scanToFolder(board, { image, ...own, set, dpi, blockSamples, onProgress }, out);
    },
    'with the page',
    options,
  );

export async function scan(file: string | undefined, flags: ScanFlags): Promise<void> {
  if (flags.api !== undefined)
    throw new InputError(
      '--api sends the runs of --vary to the workers. For one scan, use `scantwin jobs submit`',
    );
  const started = performance.now();
  const setup = await setupOf(flags);
  const image = file === undefined ? await testChart() : { path: file };
  const bar = new ProgressBar();
  const onProgress = ({ step, fraction }: Progress): void => bar.show(step, fraction);
  const report = await scanOnce({ image, setup, onProgress }, flags).finally(() => bar.clear());
  const seconds = (performance.now() - started) / 1e3;
  const source = file ?? 'the test chart';
  await concludeScan(report, { source, folder: flags.out, seconds, ...factsOfSetup(setup) }, flags);
}
