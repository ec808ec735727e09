import path from 'node:path';
import { failures, formatDiagnostic } from '@scantwin/diagnostics';
import { type ScanReport, scanToFolder } from '@scantwin/driver';
import { testChart } from '@scantwin/images';
import type { TestFlags, VerdictFlags } from '../options';
import { columns, print, printJson, ProgressBar } from '../output';
import { usingTestBoard } from '../test-aids';

export interface ScanFlags extends TestFlags, VerdictFlags {
  readonly out: string;
  readonly blockSamples?: number;
}

function summary(report: ScanReport, source: string, folder: string, seconds: number): string[] {
  const gains = Object.entries(report.calibration).map(([input, { gain }]) => `${input} ${gain.toFixed(2)}`);
  return [
    `Scanned ${source} through the ${report.chip.toUpperCase()} (${report.sensor}, seed ${report.seed}${report.ideal ? ', ideal' : ''}).`,
    `${report.width} × ${report.height} pixels from ${(report.samples / 1e6).toFixed(1)} million samples, in ${seconds.toFixed(1)} s. Gains: ${gains.join(', ')}.`,
    ...columns([
      [path.join(folder, 'scan.png'), 'the corrected picture'],
      [path.join(folder, 'raw.tiff'), "the ADC's codes"],
      [path.join(folder, 'report.html'), 'pictures, plots and diagnostics, for a browser'],
      [path.join(folder, 'report.json'), 'calibration and diagnostics'],
    ]),
  ];
}

export async function scan(file: string | undefined, flags: ScanFlags): Promise<void> {
  const started = performance.now();
  const bar = new ProgressBar();
  const report = await usingTestBoard(
    flags,
    async (board) => {
      const image = file === undefined ? await testChart() : { path: file };
      return scanToFolder(
        board,
        {
          image,
          blockSamples: flags.blockSamples,
          onProgress: ({ step, fraction }) => bar.show(step, fraction),
        },
        flags.out,
      );
    },
    'with the page',
  ).finally(() => bar.clear());
  for (const entry of report.diagnostics) console.error(formatDiagnostic(entry));
  if (failures(report.diagnostics, flags).length > 0) process.exitCode = 1;
  if (flags.json) return printJson(report);
  await print(...summary(report, file ?? 'the test chart', flags.out, (performance.now() - started) / 1e3));
}
