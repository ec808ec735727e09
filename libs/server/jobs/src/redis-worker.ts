import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '@scantwin/diagnostics';
import type { Progress } from '@scantwin/driver';
import { type Running, type Runtime, stallMsFrom } from '@scantwin/runtime';
import {
  type BackoffOptions,
  DelayedError,
  type Job,
  UnrecoverableError,
  WaitingError,
  Worker,
} from 'bullmq';
import { Redis } from 'ioredis';
import { isOutage } from './failures';
import type { JobRunner } from './queue';
import {
  attemptsOf,
  backoffMs,
  cancelChannel,
  type JobData,
  pausedKey,
  reconnecting,
  redisIsDown,
  redisSettings,
} from './redis';
import { type WorkerCheck, WorkerGate } from './worker-check';

const PROGRESS_EVERY_MS = 100;
const ABORT_WAIT_MS = 1500;
/** A paused worker's reason is shown for this long after its last check. */
const PAUSED_NOTE_MS = 20_000;
/** A job that meets this many outages, each after a check that passed, is likely their cause. */
const MAX_INTERRUPTIONS = 25;
const STOPPING = 'the worker is stopping';

export interface RunningWorker extends Running {
  /** Undefined while the worker takes jobs, and those that it has move on. */
  whyNotReady(): string | undefined;
}

/** Gives a job back to the queue. Any other way out of an attempt would use the attempt up. */
async function handBack(
  job: Job<JobData>,
  token?: string,
  news: Partial<JobData> = {},
  delayMs = 0,
): Promise<never> {
  try {
    await job.updateData({ ...job.data, ...news, handedBack: (job.data.handedBack ?? 0) + 1 });
    await (delayMs > 0 ? job.moveToDelayed(Date.now() + delayMs, token) : job.moveToWait(token));
  } catch {
    // Redis has lost the job, or given it to another worker.
  }
  throw delayMs > 0 ? new DelayedError() : new WaitingError();
}

const firstBackoffMs = (job?: Pick<Job, 'opts'>): number => (job?.opts.backoff as BackoffOptions).delay ?? 0;

/** Takes jobs from BullMQ while `check` passes. One whose worker dies is given to another when its lock runs out. */
export function startRedisWorker(runtime: Runtime, run: JobRunner, check?: WorkerCheck): RunningWorker {
  const settings = runtime.settings(redisSettings);
  const stallMs = stallMsFrom(runtime.environment);
  const { logger } = runtime;
  // BullMQ hands this, and half of it, to Redis as they are, and Redis takes only whole milliseconds.
  const lockMs = 2 * Math.round(500 * settings.SCANTWIN_JOB_LOCK_SECONDS);
  const connection = new Redis(settings.REDIS_URL, { ...reconnecting, maxRetriesPerRequest: null });
  const subscriber = connection.duplicate();
  const running = new Set<{ readonly id: string; step: string; reportedAtMs: number; movedAtMs: number }>();

  async function attempt(job: Job<JobData>, signal: AbortSignal): Promise<void> {
    const { id, interruptions } = job.data;
    const state = { id, step: '', reportedAtMs: 0, movedAtMs: performance.now() };
    const onProgress = (progress: Progress): void => {
      state.movedAtMs = performance.now();
      if (progress.step === state.step && state.movedAtMs - state.reportedAtMs < PROGRESS_EVERY_MS) return;
      Object.assign(state, { step: progress.step, reportedAtMs: state.movedAtMs });
      job.updateProgress({ ...progress }).catch(() => undefined);
    };
    const number = attemptsOf(job);
    const waitedSeconds =
      number === 1 && !interruptions ? Math.max(Date.now() - job.timestamp, 0) / 1e3 : undefined;
    running.add(state);
    await run(id, { number, waitedSeconds, signal, onProgress }).finally(() => running.delete(state));
  }

  function interrupt(job: Job<JobData>, token: string | undefined, outage: string): Promise<never> {
    gate.noteInterruption(outage);
    const interruptions = (job.data.interruptions ?? 0) + 1;
    if (interruptions >= MAX_INTERRUPTIONS)
      throw new UnrecoverableError(
        `a service failed each of the ${interruptions} times that this job ran: ${outage}`,
      );
    // It keeps its place the first time. After that, other jobs go ahead.
    const delayMs = interruptions > 1 ? backoffMs(firstBackoffMs(job), interruptions - 1) : 0;
    return handBack(job, token, { interruptions, outage }, delayMs);
  }

  // BullMQ gives the abort signal only to a processor that declares three parameters.
  async function process(job: Job<JobData>, token?: string, signal?: AbortSignal): Promise<void> {
    if (!(await gate.isOpen())) return handBack(job, token);
    try {
      await attempt(job, signal as AbortSignal);
      gate.noteJobDone();
    } catch (error) {
      if (signal?.reason === STOPPING) return handBack(job, token);
      if (signal?.aborted) return;
      // A service that goes down can also make another one fail.
      if (!isOutage(error)) await gate.check();
      if (isOutage(error) || gate.problem !== undefined) return interrupt(job, token, messageOf(error));
      throw error;
    }
  }
  const worker = new Worker(settings.SCANTWIN_QUEUE, process, {
    connection,
    autorun: false,
    concurrency: settings.SCANTWIN_WORKER_CONCURRENCY,
    lockDuration: lockMs,
    stalledInterval: lockMs / 2,
    maxStalledCount: settings.SCANTWIN_JOB_ATTEMPTS,
    runRetryDelay: 1000,
    // A job that is handed back wakes no worker.
    drainDelay: 1,
    settings: { backoffStrategy: (failures, _type, _error, job) => backoffMs(firstBackoffMs(job), failures) },
  });

  let lastComplaint = '';
  const complain = (error: unknown): void => {
    if (messageOf(error) !== lastComplaint) logger.warn(`Redis: ${(lastComplaint = messageOf(error))}`);
  };
  worker.on('error', complain);
  for (const redis of [connection, subscriber]) redis.on('error', complain);
  subscriber.on('message', (_channel, id) => worker.cancelJob(id, 'the job was cancelled'));
  subscriber.subscribe(cancelChannel(settings)).catch(complain);

  /** A frozen Redis keeps its connections open. */
  let pingedAtMs: number | undefined;
  const ping = (): void => {
    if (pingedAtMs !== undefined) return;
    pingedAtMs = performance.now();
    void connection
      .ping()
      .catch(complain)
      .finally(() => (pingedAtMs = undefined));
  };
  const isConnected = (): boolean => connection.status === 'ready';
  let wasPaused = false;
  const gate = new WorkerGate({
    check: async (depth) => {
      ping();
      await check?.(depth);
    },
    everyMs: stallMs / 3,
    logger,
    onVerdict(problem) {
      const isPaused = problem !== undefined;
      (isPaused ? worker.pause(true) : worker.resume()).catch(complain);
      if (isPaused && isConnected())
        connection.set(pausedKey(settings), problem, 'PX', PAUSED_NOTE_MS).catch(complain);
      else if (wasPaused && !isPaused) connection.del(pausedKey(settings)).catch(complain);
      wasPaused = isPaused;
    },
  });

  return {
    addresses: {},
    whyNotReady() {
      const nowMs = performance.now();
      if (!isConnected() || nowMs - (pingedAtMs ?? nowMs) > stallMs / 3) return redisIsDown(settings).message;
      const stuck = [...running].find(({ movedAtMs }) => nowMs - movedAtMs > stallMs);
      return gate.problem ?? (stuck && `job ${stuck.id} has made no progress for ${stallMs / 1e3} s`);
    },
    async close() {
      gate.stop();
      gate.problem = STOPPING;
      const closed = worker.close();
      await Promise.race([closed, sleep(runtime.graceMs)]);
      // What is still running goes back to the queue, for another worker.
      worker.cancelAllJobs(STOPPING);
      await Promise.race([closed, sleep(ABORT_WAIT_MS)]);
      for (const redis of [connection, subscriber]) redis.disconnect();
    },
  };
}
