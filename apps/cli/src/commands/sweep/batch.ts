import { randomUUID } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import path from 'node:path';
import { InputError, LimitError, RunError } from '@scantwin/diagnostics';
import type { MeasuredReport } from '@scantwin/driver';
import { type ImageSource, nameOf } from '@scantwin/images';
import type { JobSettings } from '@scantwin/jobs';
import { clientOf, download, setupSettings, untilEnded } from '../jobs';
import { Patience } from '../patience';
import type { ScanFlags } from '../scan';
import type { Run, Task } from './results';

/** Submits every run as a job before it waits for any, so that the workers share them. */
export async function runAsBatch(
  tasks: readonly Task[],
  image: ImageSource,
  flags: ScanFlags,
): Promise<void> {
  const shared = {
    ...(await setupSettings(flags)),
    name: path.basename(nameOf(image)),
    dpi: flags.dpi,
    faults: flags.fault,
  };
  const client = clientOf(flags);
  const runs = new Map<string, Run>();
  const patience = new Patience(() => [...runs.keys()]);
  for (const { run, settings } of tasks) {
    const job = { ...shared, ...settings.options, set: settings.set } as Partial<JobSettings>;
    const key = randomUUID();
    try {
      runs.set((await patience.with(() => client.submit(image, job, key))).id, run);
    } catch (error) {
      if (runs.size === 0 && !(error instanceof InputError || error instanceof LimitError)) throw error;
      run.error = error;
    }
  }
  for (const [id, run] of runs) {
    try {
      const [job] = await untilEnded(client, [id], patience);
      if (job.state !== 'completed') throw new RunError(job.error ?? `job ${id} was ${job.state}`);
      const folder = path.join(flags.out, run.folder);
      await download(client, [job], folder, patience);
      const report = JSON.parse(
        await readFile(path.join(folder, 'report.json'), 'utf8'),
      ) as Partial<MeasuredReport>;
      if (!report.quality)
        throw new RunError(`the worker of job ${id} is of a release that measures no quality`);
      run.report = report as MeasuredReport;
    } catch (error) {
      run.error = error;
    }
  }
}
