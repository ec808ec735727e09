import { scanToFolder } from '@scantwin/driver';
import { testChart } from '@scantwin/images';
import type { SetupFlags, TestFlags, VerdictFlags } from '../options';
import { ProgressBar } from '../output';
import { usingTestBoard } from '../test-aids';
import { concludeScan } from './scan-outcome';
import { factsOfSetup, setupOf } from './scan-setup';

export interface ScanFlags extends TestFlags, SetupFlags, VerdictFlags {
  readonly out: string;
  readonly dpi?: number;
  readonly blockSamples?: number;
}

export async function scan(file: string | undefined, flags: ScanFlags): Promise<void> {
  const started = performance.now();
  const setup = await setupOf(flags);
  const bar = new ProgressBar();
  const report = await usingTestBoard(
    flags,
    async (board) => {
      const image = file === undefined ? await testChart() : { path: file };
      return scanToFolder(
        board,
        {
          image,
          setUp: setup?.apply,
          dpi: flags.dpi,
          blockSamples: flags.blockSamples,
          onProgress: ({ step, fraction }) => bar.show(step, fraction),
        },
        flags.out,
      );
    },
    'with the page',
  ).finally(() => bar.clear());
  const seconds = (performance.now() - started) / 1e3;
  const source = file ?? 'the test chart';
  await concludeScan(report, { source, folder: flags.out, seconds, ...factsOfSetup(setup) }, flags);
}
