import path from 'node:path';
import { InputError, messageOf } from '@scantwin/diagnostics';
import type { Progress } from '@scantwin/driver';
import { CHART, type ImageSource, nameOf, testChart } from '@scantwin/images';
import { boardOptionsOf, isRemote, usingServices } from '../../open-board';
import { print, printJson, ProgressBar } from '../../output';
import { type ScanFlags, scanOnce } from '../scan';
import { hasScanFailed } from '../scan-outcome';
import { setupOf } from '../scan-setup';
import { combinationsOf, labelOf, settingsOf } from './plan';
import { type Run, sweepJson, sweepLines, type Task, writeSweep } from './results';

/** The corner of the black slanted square, which has edges along both axes. */
const CHART_FOCUS = { x: 2850 / CHART.width, y: 580 / CHART.height };

async function runHere(tasks: readonly Task[], image: ImageSource, flags: ScanFlags): Promise<void> {
  const setup = await setupOf(flags);
  const bar = new ProgressBar();
  const runAll = async (where: ScanFlags): Promise<void> => {
    for (const [n, { run, settings }] of tasks.entries()) {
      const own = { ...where, set: settings.set, out: path.join(flags.out, run.folder) };
      const onProgress = ({ fraction }: Progress): void =>
        bar.show(`run ${n + 1}`, (n + fraction) / tasks.length);
      try {
        run.report = await scanOnce({ image, setup, options: settings.options, onProgress }, own);
      } catch (error) {
        run.error = error;
      }
    }
  };
  await (
    isRemote(flags) ? usingServices(flags, (running) => runAll({ ...flags, running })) : runAll(flags)
  ).finally(() => bar.clear());
}

/** Scans a page once for each combination of the values that `--vary` gives. A run that fails costs only its own row. */
export async function sweep(file: string | undefined, flags: ScanFlags): Promise<void> {
  if (flags.record ?? flags.coverage)
    throw new InputError('--record and --coverage follow one scan, and --vary makes several');
  const combinations = combinationsOf(flags.vary ?? []);
  const { chip, preset } = flags;
  const base = { options: { ...(await boardOptionsOf(flags)), chip, preset }, set: flags.set ?? [] };
  const digits = String(combinations.length).length;
  const runs = combinations.map((values, n): Run => ({
    values,
    folder: `run-${String(n + 1).padStart(digits, '0')}`,
  }));
  const tasks = runs.flatMap((run): Task[] => {
    try {
      return [{ run, settings: settingsOf(base, run.values) }];
    } catch (error) {
      run.error = error;
      return [];
    }
  });

  const image = file === undefined ? await testChart() : { path: file };
  if (flags.api === undefined) await runHere(tasks, image, flags);
  else await (await import('./batch')).runAsBatch(tasks, image, flags);
  if (!runs.some(({ report }) => report)) throw (tasks.at(0)?.run ?? runs[0]).error;

  await writeSweep(
    runs,
    path.basename(nameOf(image)),
    flags.out,
    file === undefined ? CHART_FOCUS : undefined,
  );
  for (const { values, report, error } of runs)
    if (!report) console.error(`error: ${labelOf(values)}: ${messageOf(error)}`);
  if (runs.some(({ report }) => !report || hasScanFailed(report, flags))) process.exitCode = 1;
  if (flags.json) return printJson(sweepJson(runs));
  await print(
    ...sweepLines(runs),
    `${path.join(flags.out, 'sweep.html')} has every figure, with plots and crops.`,
  );
}
