import { once } from 'node:events';
import { messageOf } from '@scantwin/diagnostics';
import type { Progress } from '@scantwin/driver';
import type { Logger } from '@scantwin/runtime';
import { Queue } from 'bullmq';
import { Redis } from 'ioredis';
import type { JobQueue, QueuedJob } from './queue';
import {
  attemptsOf,
  cancelChannel,
  type JobData,
  pausedKey,
  reconnecting,
  redisIsDown,
  type RedisSettings,
} from './redis';

const COMMAND_TIMEOUT_MS = 3000;

/** The API's end of BullMQ. While Redis is down, calls fail at once; they do not wait for it. */
export class RedisQueue implements JobQueue {
  private readonly redis: Redis;
  private queue: Queue | undefined;

  constructor(
    private readonly settings: RedisSettings,
    logger: Logger,
  ) {
    this.redis = new Redis(settings.REDIS_URL, {
      ...reconnecting,
      enableOfflineQueue: false,
      maxRetriesPerRequest: 0,
      commandTimeout: COMMAND_TIMEOUT_MS,
    });
    let wasUp = true;
    this.redis.on('error', (error) => {
      if (wasUp) logger.warn(`${redisIsDown(settings).message}: ${messageOf(error)}`);
      wasUp = false;
    });
    // A Queue that is made while Redis is down waits for it, so it is made on the first connection.
    this.redis.on('ready', () => {
      wasUp = true;
      this.queue ??= new Queue(settings.SCANTWIN_QUEUE, {
        connection: this.redis,
        skipVersionCheck: true,
      }).on('error', () => undefined);
    });
  }

  /** Waits for the first try at connecting, however it ends. */
  async firstTry(): Promise<void> {
    await once(this.redis, 'ready', { signal: AbortSignal.timeout(COMMAND_TIMEOUT_MS) }).catch(
      () => undefined,
    );
  }

  check(): void {
    if (this.redis.status !== 'ready' || !this.queue) throw redisIsDown(this.settings);
  }

  add(id: string, priority: number): Promise<void> {
    const { SCANTWIN_JOB_ATTEMPTS: attempts, SCANTWIN_JOB_BACKOFF_SECONDS: seconds } = this.settings;
    const options = {
      jobId: redisId(id),
      priority,
      attempts,
      // A type that BullMQ does not know goes to the worker's `backoffStrategy`.
      backoff: { type: 'bounded', delay: Math.round(1e3 * seconds) },
      removeOnComplete: true,
    };
    return this.using(async (queue) => void (await queue.add('scan', { version: 1, id }, options)));
  }

  peek(id: string): Promise<QueuedJob | undefined> {
    return this.using(async (queue) => {
      const state = await queue.getJobState(redisId(id));
      const job = await queue.getJob(redisId(id));
      if (!job) return undefined;
      const data = job.data as JobData;
      const paused =
        state === 'active' || state === 'failed' ? null : await this.redis.get(pausedKey(this.settings));
      return {
        state: state === 'active' ? 'running' : state === 'failed' ? 'spent' : 'waiting',
        attempts: attemptsOf({ attemptsStarted: job.attemptsStarted, data }),
        progress: typeof job.progress === 'object' ? (job.progress as Progress) : undefined,
        error: paused ? `a worker is paused: ${paused}` : job.failedReason || data.outage,
      };
    });
  }

  runningIds(): Promise<string[]> {
    return this.using(async (queue) =>
      (await queue.getRanges(['active'], 0, -1)).map((id) => id.slice(ID_PREFIX.length)),
    );
  }

  withdraw(id: string): Promise<void> {
    return this.using(async (queue) => {
      // BullMQ removes only a job that no worker holds, and cancels only within one worker.
      await queue.remove(redisId(id));
      await this.redis.publish(cancelChannel(this.settings), redisId(id));
    });
  }

  async close(): Promise<void> {
    await this.queue?.close();
    this.redis.disconnect();
  }

  private async using<Result>(work: (queue: Queue) => Promise<Result>): Promise<Result> {
    this.check();
    return work(this.queue as Queue).catch((error: unknown) =>
      Promise.reject(redisIsDown(this.settings, error)),
    );
  }
}

/** BullMQ refuses an id that is all digits. */
const ID_PREFIX = 'scan-';
const redisId = (id: string): string => ID_PREFIX + id;
