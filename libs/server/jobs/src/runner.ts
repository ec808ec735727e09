import { randomUUID } from 'node:crypto';
import { tmpdir } from 'node:os';
import path from 'node:path';
import type { Board, BoardOptions } from '@scantwin/board';
import { InputError, LimitError, messageOf, NotFoundError, UnavailableError } from '@scantwin/diagnostics';
import { parseFieldCodes, SCAN_FILES, scanToFolder } from '@scantwin/driver';
import { parseFaultText } from '@scantwin/faults';
import { temporaryFolder } from '@scantwin/files';
import { armingAtPage } from '@scantwin/host';
import { type Runtime, withRequestId } from '@scantwin/runtime';
import type { JobsClient } from './client';
import { isOutage, mustRepeat } from './failures';
import { hasEnded, type Job, MAX_ERROR_LENGTH, type Outcome } from './job';
import type { JobRunner } from './queue';
import { setupOfJob } from './setup';

const BUCKETS_SECONDS = [0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60, 120, 300, 900, 3600];
const LOG_LINES = { cancelled: 'job stopped', interrupted: 'job interrupted', fault: 'attempt failed' };

const failure = (error: unknown, attempts: number): Outcome => ({
  state: 'failed',
  error: messageOf(error).slice(0, MAX_ERROR_LENGTH),
  attempts,
});

/** Asked for only when it is read, so that a scan which fails before that leaves no download open. */
async function* inputOf(api: JobsClient, id: string): AsyncGenerator<Uint8Array> {
  yield* await api.input(id);
}

/** A job is a host: it gets its image from the API, scans it on a board, and hands the files back. */
export function scanJobRunner(
  runtime: Runtime,
  client: JobsClient,
  openBoard: (options: BoardOptions, signal: AbortSignal) => Board | Promise<Board>,
): JobRunner {
  const attempts = runtime.metrics.counter(
    'scantwin_job_attempts_total',
    'Attempts at scan jobs that have ended',
    ['outcome'],
  );
  const durations = runtime.metrics.histogram(
    'scantwin_job_duration_seconds',
    'How long an attempt at a job took',
    BUCKETS_SECONDS,
    ['outcome'],
  );
  const waits = runtime.metrics.histogram(
    'scantwin_job_queue_wait_seconds',
    'How long a job was queued before its first start',
    BUCKETS_SECONDS,
  );

  async function scan(
    api: JobsClient,
    { id, settings }: Job,
    { number, signal, onProgress }: Parameters<JobRunner>[1],
    folder: string,
  ): Promise<Outcome> {
    const board = await openBoard(settings, signal);
    runtime.logger.info(
      { jobId: id, attempt: number, boardId: (board as { id?: string }).id },
      'job started',
    );
    let rawSha256: string;
    try {
      const setup = setupOfJob(settings);
      const image = { name: settings.name, bytes: inputOf(api, id) };
      ({ rawSha256 } = await scanToFolder(
        armingAtPage(board, settings.faults?.map(parseFaultText) ?? []),
        {
          image,
          dpi: settings.dpi,
          set: parseFieldCodes(board.info.chip, settings.set),
          signal,
          onProgress,
          setUp: setup && ((host) => setup.apply(host, signal)),
          setUpMovesCarriage: setup?.movesCarriage,
        },
        folder,
      ));
    } finally {
      await board.close();
    }
    return { state: 'completed', rawSha256, attempts: number };
  }

  async function runAttempt(job: Job, attempt: Parameters<JobRunner>[1], folder: string): Promise<Outcome> {
    const api = client.until(attempt.signal);
    const attemptId = randomUUID();
    let outcome = await scan(api, job, attempt, folder).catch((error: unknown) => {
      if (attempt.signal.aborted || !mustRepeat(error)) throw error;
      return failure(error, attempt.number);
    });
    try {
      for (const name of outcome.state === 'completed' ? SCAN_FILES : [])
        await api.putResult(job.id, attemptId, name, path.join(folder, name));
    } catch (error) {
      // Scanning again would not make space.
      if (!(error instanceof LimitError)) throw error;
      outcome = failure(error, attempt.number);
    }
    await api.finish(job.id, attemptId, outcome).catch((error: unknown) => {
      if (isOutage(error) || !(error instanceof InputError)) throw error;
      throw new UnavailableError(`scan-api has restarted since it took the files (${error.message})`);
    });
    return outcome;
  }

  const stillToDo = (id: string, signal: AbortSignal): Promise<Job | undefined> =>
    client
      .until(signal)
      .get(id)
      .then(
        (job) => (hasEnded(job) ? undefined : job),
        (error: Error) => (error instanceof NotFoundError ? undefined : Promise.reject(error)),
      );

  return async (id, attempt) => {
    const { signal, waitedSeconds } = attempt;
    const stopTimer = durations.startTimer();
    const count = (outcome: string): void => {
      attempts.inc({ outcome });
      stopTimer({ outcome });
    };
    let folder: ReturnType<typeof temporaryFolder> | undefined;
    // A job that 0.1.0 stored has no request id.
    let requestId = id;
    try {
      const job = await withRequestId(requestId, () => stillToDo(id, signal));
      if (!job) return;
      requestId = job.requestId ?? id;
      if (waitedSeconds !== undefined) waits.observe(waitedSeconds);
      folder = temporaryFolder(tmpdir());
      const { path: folderPath } = folder;
      const { state } = await withRequestId(requestId, () => runAttempt(job, attempt, folderPath));
      count(state);
      runtime.logger.info({ requestId, jobId: id, state }, 'job finished');
    } catch (error) {
      const outcome = signal.aborted ? 'cancelled' : isOutage(error) ? 'interrupted' : 'fault';
      count(outcome);
      runtime.logger.warn(
        { requestId, jobId: id, attempt: attempt.number, error: messageOf(error) },
        LOG_LINES[outcome],
      );
      throw error instanceof Error ? error : new Error(messageOf(error));
    } finally {
      folder?.remove();
    }
  };
}
