import type { Diagnostic, FigureView } from '@scantwin/api-types';
import { useState } from 'preact/hooks';
import { call } from '../api';
import { usePolling } from '../hooks';
import type { Job } from './job';

/** What this view reads of `report.json`. */
interface Report {
  readonly width: number;
  readonly height: number;
  readonly sensor: string;
  readonly diagnostics: readonly Diagnostic[];
  /** The whole board, as a board file. Release 0.1.0 did not write it. */
  readonly board?: object;
}

/** A completed job, with what it found. */
export interface Result {
  readonly job: Job;
  readonly report: Report;
  readonly figures: readonly FigureView[];
}

/** What a table calls the two scans that it compares. */
export const LETTERS = ['A', 'B'] as const;

const RETRY_MS = 2000;

async function resultOf(job: Job): Promise<Result> {
  const [report, { figures }] = await Promise.all([
    call<Report>(`jobs/${job.id}/files/report.json`),
    call<{ figures: FigureView[] }>(`jobs/${job.id}/figures`),
  ]);
  return { job, report, figures };
}

/** Loads once, so the caller needs a `key` that changes with the jobs. */
export function useResults(jobs: readonly Job[]): { results: readonly Result[] | undefined; error: string } {
  const [results, setResults] = useState<readonly Result[] | undefined>(undefined);
  const error = usePolling(async () => setResults(await Promise.all(jobs.map(resultOf))), RETRY_MS, !results);
  return { results, error };
}
