import { Module } from '@nestjs/common';
import { Jobs, JobStore } from '@scantwin/jobs';
import { Runtime } from '@scantwin/runtime';
import { API_OPTIONS, type ApiOptions } from '../api-options';
import { AttemptsController } from './attempts.controller';
import { JobsController } from './jobs.controller';
import { JobsLifecycle } from './jobs.lifecycle';
import { jobsSettings } from './settings';

function openJobs(runtime: Runtime, { queue }: ApiOptions): Jobs {
  const { logger, metrics } = runtime;
  const settings = runtime.settings(jobsSettings);
  const store = new JobStore(settings.SCANTWIN_DATA_DIR);
  for (const problem of store.unreadable)
    logger.warn(`a stored job cannot be read, and is left alone: ${problem}`);
  const limits = {
    mostWaiting: settings.SCANTWIN_MAX_JOBS,
    retentionMs: 3.6e6 * settings.SCANTWIN_RETENTION_HOURS,
  };
  const jobs = new Jobs(store, queue, limits, logger);
  metrics.gauge('scantwin_jobs_unfinished', 'Jobs that wait or run', () => jobs.unfinished.length);
  return jobs;
}

@Module({
  controllers: [JobsController, AttemptsController],
  providers: [{ provide: Jobs, inject: [Runtime, API_OPTIONS], useFactory: openJobs }, JobsLifecycle],
  exports: [Jobs],
})
export class JobsModule {}
