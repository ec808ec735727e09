import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '@scantwin/diagnostics';
import type { Running, Runtime } from '@scantwin/runtime';
import { type BackoffOptions, type Job, WaitingError, Worker } from 'bullmq';
import { Redis } from 'ioredis';
import type { JobRunner } from './queue';
import { backoffMs, cancelChannel, reconnecting, redisSettings } from './redis';

const PROGRESS_EVERY_MS = 100;
const ABORT_WAIT_MS = 1500;
const STOPPING = 'the worker is stopping';

/** Takes jobs from BullMQ. One whose worker dies is given to another when its lock runs out. */
export function startRedisWorker(runtime: Runtime, run: JobRunner): Running & { isConnected: () => boolean } {
  const settings = runtime.settings(redisSettings);
  const { logger } = runtime;
  // BullMQ hands this, and half of it, to Redis as they are, and Redis takes only whole milliseconds.
  const lockMs = 2 * Math.round(500 * settings.SCANTWIN_JOB_LOCK_SECONDS);
  const connection = new Redis(settings.REDIS_URL, { ...reconnecting, maxRetriesPerRequest: null });
  const subscriber = connection.duplicate();

  // BullMQ gives the abort signal only to a processor that declares three parameters.
  const process = (job: Job<{ id: string }>, token?: string, signal?: AbortSignal): Promise<void> => {
    let reported = { step: '', atMs: 0 };
    return run(job.data.id, {
      number: job.attemptsStarted,
      signal: signal as AbortSignal,
      onProgress(progress) {
        if (progress.step === reported.step && performance.now() - reported.atMs < PROGRESS_EVERY_MS) return;
        reported = { step: progress.step, atMs: performance.now() };
        job.updateProgress({ ...progress }).catch(() => undefined);
      },
    }).catch(async (error: unknown) => {
      if (signal?.reason !== STOPPING) throw error;
      // Any other error would use up one of the job's attempts.
      await job.moveToWait(token);
      throw new WaitingError();
    });
  };
  const worker = new Worker(settings.SCANTWIN_QUEUE, process, {
    connection,
    concurrency: settings.SCANTWIN_WORKER_CONCURRENCY,
    lockDuration: lockMs,
    stalledInterval: lockMs / 2,
    maxStalledCount: settings.SCANTWIN_JOB_ATTEMPTS,
    runRetryDelay: 1000,
    settings: {
      backoffStrategy: (failures, _type, _error, job) =>
        backoffMs((job?.opts.backoff as BackoffOptions).delay ?? 0, failures),
    },
  });

  let lastComplaint = '';
  const complain = (error: unknown): void => {
    if (messageOf(error) !== lastComplaint) logger.warn(`Redis: ${(lastComplaint = messageOf(error))}`);
  };
  worker.on('error', complain);
  for (const redis of [connection, subscriber]) redis.on('error', complain);
  subscriber.on('message', (_channel, id) => worker.cancelJob(id, 'the job was cancelled'));
  subscriber.subscribe(cancelChannel(settings)).catch(complain);

  return {
    addresses: {},
    isConnected: () => connection.status === 'ready',
    async close() {
      const closed = worker.close();
      await Promise.race([closed, sleep(runtime.graceMs)]);
      // What is still running goes back to the queue, for another worker.
      worker.cancelAllJobs(STOPPING);
      await Promise.race([closed, sleep(ABORT_WAIT_MS)]);
      for (const redis of [connection, subscriber]) redis.disconnect();
    },
  };
}
