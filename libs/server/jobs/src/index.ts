export { DEFAULT_API_URL, JobsClient } from './client';
export {
  hasEnded,
  type Job,
  jobSchema,
  type JobSettings,
  jobSettingsSchema,
  type Outcome,
  outcomeSchema,
} from './job';
export { ConflictError, Jobs } from './jobs';
export { MemoryQueue } from './memory-queue';
export type { JobQueue } from './queue';
export { RedisQueue } from './redis-queue';
export { startRedisWorker } from './redis-worker';
export { redisSettings } from './redis';
export { scanJobRunner } from './runner';
export { JobStore } from './store';
