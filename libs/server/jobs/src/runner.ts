import { randomUUID } from 'node:crypto';
import { tmpdir } from 'node:os';
import type { Board, BoardOptions } from '@scantwin/board';
import { InputError, messageOf, NotFoundError } from '@scantwin/diagnostics';
import { SCAN_FILES, scanToFolder } from '@scantwin/driver';
import { parseFaultText } from '@scantwin/faults';
import { temporaryFolder } from '@scantwin/files';
import { armingAtPage } from '@scantwin/host';
import type { Runtime } from '@scantwin/runtime';
import type { JobsClient } from './client';
import { hasEnded, type Job, type Outcome } from './job';
import type { JobRunner } from './queue';
import path from 'node:path';

/** A job is a host: it gets its image from the API, scans it on a board, and hands the files back. */
export function scanJobRunner(
  runtime: Runtime,
  api: JobsClient,
  openBoard: (options: BoardOptions) => Board | Promise<Board>,
): JobRunner {
  const attempts = runtime.metrics.counter(
    'scantwin_job_attempts_total',
    'Attempts at scan jobs that have ended',
    ['outcome'],
  );

  async function scan(
    { id, settings }: Job,
    attemptId: string,
    { number, signal, onProgress }: Parameters<JobRunner>[1],
    folder: string,
  ): Promise<Outcome> {
    const board = await openBoard(settings);
    runtime.logger.info(
      { jobId: id, attempt: number, boardId: (board as { id?: string }).id },
      'job started',
    );
    let rawSha256: string;
    try {
      const image = { name: settings.name, bytes: await api.input(id) };
      ({ rawSha256 } = await scanToFolder(
        armingAtPage(board, settings.faults?.map(parseFaultText) ?? []),
        { image, dpi: settings.dpi, signal, onProgress },
        folder,
      ));
    } catch (error) {
      // Bad input would fail the same way every time.
      if (error instanceof InputError) return { state: 'failed', error: error.message, attempts: number };
      throw error;
    } finally {
      await board.close();
    }
    for (const name of SCAN_FILES) await api.putResult(id, attemptId, name, path.join(folder, name));
    return { state: 'completed', rawSha256, attempts: number };
  }

  const stillToDo = (id: string): Promise<Job | undefined> =>
    api.get(id).then(
      (job) => (hasEnded(job) ? undefined : job),
      (error: Error) => (error instanceof NotFoundError ? undefined : Promise.reject(error)),
    );

  return async (id, attempt) => {
    const attemptId = randomUUID();
    const folder = temporaryFolder(tmpdir());
    try {
      const job = await stillToDo(id);
      if (!job) return;
      const outcome = await scan(job, attemptId, attempt, folder.path);
      await api.finish(id, attemptId, outcome);
      attempts.inc({ outcome: outcome.state });
      runtime.logger.info({ jobId: id, state: outcome.state }, 'job finished');
    } catch (error) {
      const isCancelled = attempt.signal.aborted && !(await stillToDo(id));
      attempts.inc({ outcome: isCancelled ? 'cancelled' : 'fault' });
      runtime.logger.warn(
        { jobId: id, attempt: attempt.number, error: messageOf(error) },
        isCancelled ? 'job stopped' : 'attempt failed',
      );
      if (!isCancelled) throw error instanceof Error ? error : new Error(messageOf(error));
    } finally {
      folder.remove();
    }
  };
}
