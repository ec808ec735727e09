import { tmpdir } from 'node:os';
import { messageOf, UnavailableError } from '@scantwin/diagnostics';
import { fileError, temporaryFolder } from '@scantwin/files';
import type { Logger } from '@scantwin/runtime';
import type { JobsClient } from './client';

/** Throws, with the reason, unless the worker could run a job now. A thorough check may cost more. */
export type WorkerCheck = (depth: 'quick' | 'thorough') => Promise<void>;

/** What every worker needs, wherever its stages run: a temporary folder, and an API that takes its token. */
export async function checkWorkplace(api: JobsClient): Promise<void> {
  try {
    temporaryFolder(tmpdir()).remove();
  } catch (error) {
    throw new UnavailableError(fileError('write to', tmpdir(), error).message);
  }
  await api.checkWorker();
}

/** Between two jobs, a check that is this fresh is not made again. */
const FRESH_MS = 250;
const FIRST_RETRY_MS = 250;
const MAX_RETRY_MS = 2000;
/** A worker that passes its check and still cannot finish a job waits longer each time, up to this. */
const MAX_REST_MS = 30_000;

/** Decides whether a worker may take jobs. It checks now and then, before each job, and often while it may not. */
export class WorkerGate {
  /** Why the worker takes no jobs. */
  problem: string | undefined = 'its services have not been checked yet';
  private checking: Promise<void> | undefined;
  private passedAtMs = -Infinity;
  private failures = 0;
  private interruptions = 0;
  private restUntilMs = 0;
  private timer: NodeJS.Timeout | undefined;
  private isStopped = false;

  constructor(
    private readonly options: {
      readonly check: WorkerCheck;
      readonly everyMs: number;
      readonly logger: Logger;
      readonly onVerdict: (problem: string | undefined) => void;
    },
  ) {
    this.checkIn(0);
  }

  async isOpen(): Promise<boolean> {
    if (this.problem === undefined && performance.now() - this.passedAtMs > FRESH_MS) await this.check();
    return this.problem === undefined;
  }

  /** Checks at once. */
  async check(): Promise<void> {
    await (this.checking ??= this.checkNow().finally(() => (this.checking = undefined)));
  }

  noteInterruption(problem: string): void {
    const restMs = Math.min(FIRST_RETRY_MS * 2 ** this.interruptions++, MAX_REST_MS);
    this.restUntilMs = performance.now() + restMs;
    this.decide(problem, restMs);
  }

  noteJobDone(): void {
    this.interruptions = 0;
  }

  stop(): void {
    this.isStopped = true;
    clearTimeout(this.timer);
  }

  private async checkNow(): Promise<void> {
    const { check, everyMs } = this.options;
    const problem = await check(this.problem === undefined ? 'quick' : 'thorough').then(
      () => undefined,
      messageOf,
    );
    if (problem !== undefined)
      return this.decide(problem, Math.min(FIRST_RETRY_MS * 2 ** this.failures++, MAX_RETRY_MS));
    const restMs = this.restUntilMs - performance.now();
    if (restMs > 0) return this.checkIn(restMs);
    this.failures = 0;
    this.passedAtMs = performance.now();
    this.decide(undefined, everyMs);
  }

  private decide(problem: string | undefined, nextCheckMs: number): void {
    if (this.isStopped) return;
    const { logger, onVerdict } = this.options;
    if (problem !== this.problem && problem === undefined) logger.info('taking jobs');
    else if (problem !== this.problem) logger.warn({ error: problem }, 'paused');
    this.problem = problem;
    onVerdict(problem);
    this.checkIn(nextCheckMs);
  }

  private checkIn(delayMs: number): void {
    clearTimeout(this.timer);
    if (!this.isStopped) this.timer = setTimeout(() => void this.check(), delayMs);
  }
}
