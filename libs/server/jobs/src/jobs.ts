import { createHash, randomUUID } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { describeBoard } from '@scantwin/board';
import { InputError, LimitError, messageOf, NotFoundError, UnavailableError } from '@scantwin/diagnostics';
import { checkWindow, SCAN_FILES, parseFieldCodes } from '@scantwin/driver';
import { parseFaultText } from '@scantwin/faults';
import { imageChunks } from '@scantwin/images';
import type { Logger } from '@scantwin/runtime';
import { type Job, type JobSettings, type JobState, MAX_ERROR_LENGTH, type Outcome } from './job';
import type { JobQueue, QueuedJob } from './queue';
import { setupOfJob } from './setup';
import type { JobStore, StoredJob } from './store';

/** The request contradicts an earlier one. */
export class ConflictError extends InputError {
  override readonly name = 'ConflictError';
}

export interface JobsLimits {
  readonly maxUnfinished: number;
  readonly retentionMs: number;
}

const idOf = (key: string | undefined): string =>
  (key === undefined
    ? randomUUID().replaceAll('-', '')
    : createHash('sha256').update(key).digest('hex')
  ).slice(0, 24);

function view({ id, settings, requestId, createdAt, end }: StoredJob, queued?: QueuedJob): Job {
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
      requestId,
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
    requestId,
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
    setupOfJob(settings);
    parseFieldCodes(chip, settings.set);
    const id = idOf(key);
    this.queue.check();
    if (!this.store.find(id)) this.checkCapacity(id);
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
    const job = this.store.find(id);
    if (!job)
      throw new NotFoundError(
        `there is no job "${id.slice(0, 40)}": it was never submitted, it was deleted, or its retention period has passed`,
      );
    return job;
  }

  get(id: string): Promise<Job> {
    return this.follow(this.stored(id));
  }

  /** The newest first. `total` counts all that are in `state`. */
  async list(limit: number, offset: number, state?: JobState): Promise<{ jobs: Job[]; total: number }> {
    this.store.forgetMissing();
    const running = new Set(state === 'waiting' || state === 'running' ? await this.queue.runningIds() : []);
    const stateOf = ({ id, end }: StoredJob): JobState =>
      end?.state ?? (running.has(id) ? 'running' : 'waiting');
    const matching = [...this.store.jobs.values()]
      .filter((job) => !state || stateOf(job) === state)
      .reverse();
    const jobs = await Promise.all(matching.slice(offset, offset + limit).map((job) => this.follow(job)));
    // A job may have moved on meanwhile.
    return { jobs: jobs.filter((job) => !state || job.state === state), total: matching.length };
  }

  async cancel(id: string): Promise<Job> {
    const job = this.stored(id);
    const queued = job.end ? undefined : await this.queue.peek(id);
    await this.end(job, { state: 'cancelled', attempts: queued?.attempts ?? 0 });
    if (job.end?.state === 'cancelled') await this.queue.withdraw(id);
    return view(job);
  }

  /** Queues a job that failed or was cancelled again, under the same id and with all its attempts. */
  async retry(id: string): Promise<Job> {
    const job = this.stored(id);
    const { end } = job;
    if (end?.state !== 'failed' && end?.state !== 'cancelled')
      throw new ConflictError(
        `job ${id} ${end ? 'has completed' : 'has not ended'}: only a failed or cancelled job can be retried`,
      );
    this.checkCapacity(id);
    await this.queue.withdraw(id);
    // Another request may have done it meanwhile.
    if (job.end === end) await this.store.reopen(job);
    this.logger.info({ jobId: id }, 'job retried');
    return this.follow(job);
  }

  /** Removes a job with its files, and stops it if it runs. */
  async delete(id: string): Promise<void> {
    const { end } = this.stored(id);
    if (!end) this.queue.check();
    await this.store.remove(id);
    if (!end) await this.queue.withdraw(id);
    this.logger.info({ jobId: id }, 'job deleted');
  }

  /** A worker's word on how an attempt ended. Only the first counts. */
  async finish(id: string, attempt: string, outcome: Outcome): Promise<Job> {
    const job = this.stored(id);
    await this.end(job, outcome, attempt);
    return view(job);
  }

  /** Queues again what the queue has lost, ends what it has given up on, and removes what is past its retention. */
  async sweep(): Promise<void> {
    // One job's trouble must not keep the sweep from the others.
    const each = async (jobs: StoredJob[], work: (job: StoredJob) => Promise<unknown>): Promise<void> => {
      for (const job of jobs)
        await work(job).catch((error: unknown) => {
          if (error instanceof UnavailableError) throw error;
          this.logger.warn({ jobId: job.id, error: messageOf(error) }, 'the sweep has skipped a job');
        });
    };
    try {
      this.store.forgetMissing();
      await each([...this.store.jobs.values()], async ({ id, end }) => {
        if (end && Date.now() - Date.parse(end.endedAt) > this.limits.retentionMs)
          await this.store.remove(id);
      });
      await this.store.tidy();
      // A worker takes the first job that comes back to an empty queue.
      await each(
        this.unfinished.sort((a, b) => a.settings.priority - b.settings.priority),
        (job) => this.follow(job),
      );
    } catch (error) {
      this.logger.warn(`the sweep stopped early: ${messageOf(error)}`);
    }
  }

  private checkCapacity(id: string): void {
    const taken = new Set([...this.unfinished, ...this.arriving].map((job) => job.id));
    if (taken.has(id) || taken.size < this.limits.maxUnfinished) return;
    throw new LimitError(
      `the limit of ${this.limits.maxUnfinished} waiting jobs is reached: wait, or raise SCANTWIN_MAX_JOBS`,
    );
  }

  private async follow(job: StoredJob): Promise<Job> {
    if (job.end) return view(job);
    const queued = await this.queue.peek(job.id);
    if (!queued && !job.end) await this.queue.add(job.id, job.settings.priority);
    if (queued?.state === 'spent') {
      await this.end(job, {
        state: 'failed',
        attempts: queued.attempts,
        error: queued.error?.slice(0, MAX_ERROR_LENGTH),
      });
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
