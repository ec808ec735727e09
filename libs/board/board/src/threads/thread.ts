import { Worker } from 'node:worker_threads';
import { InputError, RunError } from '@scantwin/diagnostics';
import type { Answer, Call, ThreadCalls } from './serve';

/** Calls into a worker thread. It keeps the process alive only while one is under way. */
export class Thread {
  private readonly worker: Worker;
  private readonly waiting = new Map<number, (answer: Omit<Answer, 'id'>) => void>();
  private calls = 0;
  private failure: Answer['failure'];

  constructor(program: string) {
    this.worker = new Worker(program);
    this.worker.on('message', (answer: Answer) => this.waiting.get(answer.id)?.(answer));
    this.worker.on('error', (error) => this.fail(`the board's thread failed: ${error.message}`));
    this.worker.on('exit', () => this.fail("the board's thread has ended"));
    this.worker.unref();
  }

  call<Name extends keyof ThreadCalls>(
    name: Name,
    ...args: Parameters<ThreadCalls[Name]>
  ): Promise<Awaited<ReturnType<ThreadCalls[Name]>>> {
    const id = this.calls++;
    const result = new Promise<Awaited<ReturnType<ThreadCalls[Name]>>>((resolve, reject) => {
      if (this.failure) throw new RunError(this.failure.message);
      this.waiting.set(id, ({ value, failure }) => {
        this.waiting.delete(id);
        if (this.waiting.size === 0) this.worker.unref();
        if (failure) reject(new (failure.isInput ? InputError : RunError)(failure.message));
        else resolve(value as Awaited<ReturnType<ThreadCalls[Name]>>);
      });
      this.worker.ref();
      this.worker.postMessage({ id, name, args } satisfies Call);
    });
    // A call made ahead of need is never awaited if the host stops listening.
    result.catch(() => undefined);
    return result;
  }

  async stop(): Promise<void> {
    await this.worker.terminate();
  }

  private fail(message: string): void {
    const failure = (this.failure ??= { message, isInput: false });
    for (const settle of this.waiting.values()) settle({ failure });
  }
}
