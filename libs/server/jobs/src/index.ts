export { DEFAULT_API_URL, JobsClient } from './client';
export {
  hasEnded,
  type Job,
  jobSchema,
  type JobSettings,
  type JobState,
  jobSettingsSchema,
  MAX_SETUP_BYTES,
  type Outcome,
  outcomeSchema,
} from './job';
export { checkFolderIsFree } from './folder-lock';
export { ConflictError, Jobs } from './jobs';
export { MemoryQueue } from './memory-queue';
export type { JobQueue } from './queue';
export { RedisQueue } from './redis-queue';
export { startRedisWorker } from './redis-worker';
export { redisSettings } from './redis';
export { scanJobRunner } from './runner';
export { splitSetup } from './setup';
export { JobStore } from './store';
export { checkFileSize } from './store-space';
export { checkWorkplace } from './worker-check';
