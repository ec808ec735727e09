import { messageOf } from '@scantwin/diagnostics';
import type { JobQueue, JobRunner, QueuedJob } from './queue';

interface Entry {
  readonly priority: number;
  readonly addedAtMs: number;
  readonly cancellation: AbortController;
  job: QueuedJob;
}

/** The queue of `serve`: one job at a time, in this process, with one attempt each. */
export class MemoryQueue implements JobQueue {
  private readonly entries = new Map<string, Entry>();
  private runner: JobRunner | undefined;
  private current: Promise<void> | undefined;

  /** Jobs wait until there is something to run them with. */
  start(runner: JobRunner): void {
    this.runner = runner;
    this.next();
  }

  check(): void {
    // It is always there.
  }

  add(id: string, priority: number): Promise<void> {
    if (!this.entries.has(id))
      this.entries.set(id, {
        priority,
        addedAtMs: performance.now(),
        cancellation: new AbortController(),
        job: { state: 'waiting', attempts: 0 },
      });
    return Promise.resolve(this.next());
  }

  peek(id: string): Promise<QueuedJob | undefined> {
    return Promise.resolve(this.entries.get(id)?.job);
  }

  runningIds(): Promise<string[]> {
    return Promise.resolve(
      [...this.entries].filter(([, { job }]) => job.state === 'running').map(([id]) => id),
    );
  }

  withdraw(id: string): Promise<void> {
    this.entries.get(id)?.cancellation.abort('the job was cancelled');
    this.entries.delete(id);
    return Promise.resolve();
  }

  /** A job that is cut short stays in the store, and runs at the next start. */
  async close(): Promise<void> {
    this.runner = undefined;
    await Promise.all([...this.entries.keys()].map((id) => this.withdraw(id)));
    await this.current;
  }

  private next(): void {
    const waiting = [...this.entries].filter(([, { job }]) => job.state === 'waiting');
    if (this.current || !this.runner || waiting.length === 0) return;
    const [id, entry] = waiting.reduce((best, candidate) =>
      candidate[1].priority < best[1].priority ? candidate : best,
    );
    entry.job = { state: 'running', attempts: 1 };
    this.current = this.runner(id, {
      number: 1,
      waitedSeconds: (performance.now() - entry.addedAtMs) / 1e3,
      signal: entry.cancellation.signal,
      onProgress: (progress) => (entry.job = { ...entry.job, progress }),
    })
      .then(
        // A job that was cancelled and retried has a new entry by now.
        () => void (this.entries.get(id) === entry && this.entries.delete(id)),
        (error: unknown) => void (entry.job = { state: 'spent', attempts: 1, error: messageOf(error) }),
      )
      .finally(() => {
        this.current = undefined;
        this.next();
      });
  }
}
