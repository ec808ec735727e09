import { createHash, randomUUID } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { describeBoard } from '@scantwin/board';
import { InputError, LimitError, messageOf, NotFoundError } from '@scantwin/diagnostics';
import { checkWindow, SCAN_FILES } from '@scantwin/driver';
import { parseFaultText } from '@scantwin/faults';
import { imageChunks } from '@scantwin/images';
import type { Logger } from '@scantwin/runtime';
import type { Job, JobSettings, Outcome } from './job';
import type { JobQueue, QueuedJob } from './queue';
import type { JobStore, StoredJob } from './store';

/** The request contradicts an earlier one. */
export class ConflictError extends InputError {
  override readonly name = 'ConflictError';
}

export interface JobsLimits {
  readonly mostWaiting: number;
  readonly retentionMs: number;
}

const idOf = (key: string | undefined): string =>
  (key === undefined
    ? randomUUID().replaceAll('-', '')
    : createHash('sha256').update(key).digest('hex')
  ).slice(0, 24);

function view({ id, settings, createdAt, end }: StoredJob, queued?: QueuedJob): Job {
  if (end) {
    const { state, error, attempts, rawSha256, files, endedAt } = end;
    return {
      id,
      state,
      settings,
      progress: state === 'completed' ? 1 : 0,
      attempts,
      error,
      rawSha256,
      files,
      createdAt,
      endedAt,
    };
  }
  const isRunning = queued?.state === 'running';
  const { step, fraction = 0 } = (isRunning && queued.progress) || {};
  return {
    id,
    state: isRunning ? 'running' : 'waiting',
    settings,
    step,
    progress: fraction,
    attempts: queued?.attempts ?? 0,
    error: queued?.error,
    files: [],
    createdAt,
  };
}

/** A job's life, from submission to removal. Every accepted job ends, and ends once. */
export class Jobs {
  /** Uploads that are under way. They count against the limit, or many at once would all pass it. */
  private readonly arriving = new Set<{ id: string }>();

  constructor(
    readonly store: JobStore,
    readonly queue: JobQueue,
    private readonly limits: JobsLimits,
    private readonly logger: Logger,
  ) {}

  get unfinished(): StoredJob[] {
    return [...this.store.jobs.values()].filter((job) => !job.end);
  }

  /** The same key with the same image and settings gives the job that it made the first time. */
  async submit(
    settings: JobSettings,
    image: AsyncIterable<Uint8Array>,
    key?: string,
  ): Promise<{ job: Job; isNew: boolean }> {
    const { chip, preset, hardware } = describeBoard(settings);
    checkWindow(hardware, settings);
    settings.faults?.forEach(parseFaultText);
    const id = idOf(key);
    this.queue.check();
    const taken = new Set([...this.unfinished, ...this.arriving].map((job) => job.id));
    if (!this.store.jobs.has(id) && !taken.has(id) && taken.size >= this.limits.mostWaiting) {
      throw new LimitError(
        `the limit of ${this.limits.mostWaiting} waiting jobs is reached: wait, or raise SCANTWIN_MAX_JOBS`,
      );
    }
    const full = { ...settings, chip, preset };
    const arrival = { id };
    this.arriving.add(arrival);
    const { job, isNew, imageSha256 } = await this.store
      .create(id, full, imageChunks({ name: settings.name, bytes: image }))
      .finally(() => this.arriving.delete(arrival));
    if (
      job.imageSha256 !== imageSha256 ||
      !isDeepStrictEqual(JSON.parse(JSON.stringify(full)), JSON.parse(JSON.stringify(job.settings)))
    ) {
      throw new ConflictError(
        `that idempotency key was used for job ${id}, with another image or other settings`,
      );
    }
    if (isNew) this.logger.info({ jobId: id }, 'job accepted');
    // It is on disk, so it is accepted even if the queue has just gone: the sweep will queue it.
    return { job: await this.follow(job).catch(() => view(job)), isNew };
  }

  stored(id: string): StoredJob {
    const job = this.store.jobs.get(id);
    if (!job)
      throw new NotFoundError(
        `there is no job "${id.slice(0, 40)}": it was never submitted, or its retention period has passed`,
      );
    return job;
  }

  get(id: string): Promise<Job> {
    return this.follow(this.stored(id));
  }

  /** The newest first. */
  list(limit: number, offset: number): Promise<Job[]> {
    return Promise.all(
      [...this.store.jobs.values()]
        .reverse()
        .slice(offset, offset + limit)
        .map((job) => this.follow(job)),
    );
  }

  async cancel(id: string): Promise<Job> {
    const job = this.stored(id);
    const queued = job.end ? undefined : await this.queue.peek(id);
    await this.end(job, { state: 'cancelled', attempts: queued?.attempts ?? 0 });
    if (job.end?.state === 'cancelled') await this.queue.withdraw(id);
    return view(job);
  }

  /** A worker's word on how an attempt ended. Only the first counts. */
  async finish(id: string, attempt: string, outcome: Outcome): Promise<Job> {
    const job = this.stored(id);
    await this.end(job, outcome, attempt);
    return view(job);
  }

  /** Queues again what the queue has lost, ends what it has given up on, and removes what is past its retention. */
  async sweep(): Promise<void> {
    try {
      for (const { id, end } of this.store.jobs.values()) {
        if (end && Date.now() - Date.parse(end.endedAt) > this.limits.retentionMs)
          await this.store.remove(id);
      }
      await this.store.tidy();
      for (const job of this.unfinished) await this.follow(job);
    } catch (error) {
      this.logger.warn(`the sweep stopped early: ${messageOf(error)}`);
    }
  }

  private async follow(job: StoredJob): Promise<Job> {
    if (job.end) return view(job);
    const queued = await this.queue.peek(job.id);
    if (!queued && !job.end) await this.queue.add(job.id, job.settings.priority);
    if (queued?.state === 'spent') {
      await this.end(job, { state: 'failed', attempts: queued.attempts, error: queued.error });
      await this.queue.withdraw(job.id);
    }
    return view(job, queued);
  }

  private async end(job: StoredJob, outcome: Outcome, attempt?: string): Promise<void> {
    const isFirst = await this.store.end(
      job,
      outcome,
      attempt,
      outcome.state === 'completed' ? SCAN_FILES : [],
    );
    if (isFirst) this.logger.info({ jobId: job.id, state: outcome.state, error: outcome.error }, 'job ended');
  }
}
