import { UnavailableError } from '@scantwin/diagnostics';
import { setting } from '@scantwin/runtime';
import type { RedisOptions } from 'ioredis';
import { z } from 'zod';

export const redisSettings = z.object({
  REDIS_URL: z
    .url({ protocol: /^rediss?$/, error: 'expected redis://HOST:PORT' })
    .default('redis://127.0.0.1:6379'),
  SCANTWIN_QUEUE: z
    .string()
    .regex(/^[\w-]+$/)
    .default('scantwin-scans'),
  SCANTWIN_JOB_ATTEMPTS: setting.whole(1, 100, 10),
  SCANTWIN_JOB_BACKOFF_SECONDS: setting.real(0.01, 3600, 1),
  SCANTWIN_JOB_LOCK_SECONDS: setting.real(1, 3600, 15),
  SCANTWIN_WORKER_CONCURRENCY: setting.whole(1, 64, 1),
});
export type RedisSettings = z.output<typeof redisSettings>;

export const cancelChannel = ({ SCANTWIN_QUEUE }: RedisSettings): string => `${SCANTWIN_QUEUE}:cancel`;

/** Holds the reason of a worker that is paused, for jobs that wait to show. */
export const pausedKey = ({ SCANTWIN_QUEUE }: RedisSettings): string => `${SCANTWIN_QUEUE}:paused`;

/** What Redis holds of a job. */
export interface JobData {
  readonly version: 1;
  readonly id: string;
  /** Starts that cost no attempt. */
  readonly handedBack?: number;
  /** Those of them that an outage cut short, and the last one's error. */
  readonly interruptions?: number;
  readonly outage?: string;
}

export const attemptsOf = ({ attemptsStarted, data }: { attemptsStarted: number; data: JobData }): number =>
  attemptsStarted - (data.handedBack ?? 0);

const MAX_BACKOFF_MS = 60_000;

/** BullMQ's own exponential back-off has no ceiling: the 30th attempt would be 17 years away. */
export const backoffMs = (firstMs: number, failures: number, chance = Math.random()): number =>
  Math.round(Math.min(firstMs * 2 ** (failures - 1), Math.max(firstMs, MAX_BACKOFF_MS)) * (1 - chance / 4));

/** Never give up, and notice soon that Redis is back. */
export const reconnecting: RedisOptions = { retryStrategy: (tries) => Math.min(100 * tries, 1000) };

/** The URL may hold a password, so only its host is shown. A Redis that answers with a refusal, such as OOM, is quoted. */
export const redisIsDown = ({ REDIS_URL }: RedisSettings, cause?: unknown): UnavailableError =>
  new UnavailableError(`Redis at ${new URL(REDIS_URL).host} is not available${refusalIn(cause)}`, { cause });

const refusalIn = (cause: unknown): string =>
  cause instanceof Error && cause.name === 'ReplyError' ? ` (${cause.message.slice(0, 200)})` : '';
