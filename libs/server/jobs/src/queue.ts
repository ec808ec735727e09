import type { Progress } from '@scantwin/driver';

export interface QueuedJob {
  /** `spent` means that it has used up its attempts. */
  readonly state: 'waiting' | 'running' | 'spent';
  readonly attempts: number;
  readonly progress?: Progress;
  readonly error?: string;
}

/** Decides which job runs next, and where. It may lose jobs: the store puts them back. */
export interface JobQueue {
  /** Throws if jobs cannot be queued now. */
  check(): void;
  /** Does nothing if the job is queued already. */
  add(id: string, priority: number): Promise<void>;
  peek(id: string): Promise<QueuedJob | undefined>;
  runningIds(): Promise<string[]>;
  /** Takes the job out, and stops it wherever it runs. */
  withdraw(id: string): Promise<void>;
  close(): Promise<void>;
}

/** One attempt at a job. It throws if it was aborted, or if another attempt is worth making. */
export type JobRunner = (
  id: string,
  attempt: {
    number: number;
    /** How long the job was queued, at its first start. */
    waitedSeconds?: number;
    signal: AbortSignal;
    onProgress: (progress: Progress) => void;
  },
) => Promise<void>;
