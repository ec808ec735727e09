import { Module } from '@nestjs/common';
import { Jobs, JobStore } from '@scantwin/jobs';
import { Runtime } from '@scantwin/runtime';
import { API_OPTIONS, type ApiOptions } from '../api-options';
import { AttemptsController } from './attempts.controller';
import { JobsController } from './jobs.controller';
import { JobsLifecycle } from './jobs.lifecycle';
import { jobsSettings } from './settings';
import { WorkerController } from './worker.controller';

async function openJobs(runtime: Runtime, { queue }: ApiOptions): Promise<Jobs> {
  const { logger, metrics } = runtime;
  const settings = runtime.settings(jobsSettings);
  const store = await JobStore.open(settings.SCANTWIN_DATA_DIR, {
    // Under `up`, the process to stop is the parent.
    holder: `scantwin ${runtime.name}${process.connected ? `, a child of process ${process.ppid}` : ''}`,
    maxBytes: 2 ** 30 * settings.SCANTWIN_MAX_DATA_GIB,
  });
  for (const problem of store.unreadable)
    logger.warn(`a stored job cannot be read, and is left alone: ${problem}`);
  const limits = {
    maxUnfinished: settings.SCANTWIN_MAX_JOBS,
    retentionMs: 3.6e6 * settings.SCANTWIN_RETENTION_HOURS,
  };
  const jobs = new Jobs(store, queue, limits, logger);
  metrics.gauge('scantwin_jobs_unfinished', 'Jobs that wait or run', () => jobs.unfinished.length);
  runtime.readiness.add(async () => {
    store.checkLock();
    // A frozen Redis keeps its connection open, so it is asked something.
    await queue.runningIds();
    return undefined;
  });
  return jobs;
}

@Module({
  controllers: [JobsController, AttemptsController, WorkerController],
  providers: [{ provide: Jobs, inject: [Runtime, API_OPTIONS], useFactory: openJobs }, JobsLifecycle],
  exports: [Jobs],
})
export class JobsModule {}
