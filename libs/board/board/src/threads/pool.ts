import { MessageChannel, type MessagePort, Worker } from 'node:worker_threads';
import { InputError, messageOf, RunError } from '@scantwin/diagnostics';
import type { PageStore } from '@scantwin/images';
import type { Kernels } from '@scantwin/kernels';
import type { BlockJob } from '../block-job';
import type { Stopwatch } from '../stages';
import { BlockMaker, type MadeBlock } from './block-maker';
import type { Greeting, Invitation } from './messages';
import { SharedRun } from './shared-run';
import { Tally } from './tally';

export interface ThreadOptions {
  /** How many threads make blocks. The caller's is one of them. */
  readonly count: number;
  /** A file that calls `serveBlocks`. */
  readonly program: string | URL;
}

/** One board's worker threads. They never keep the process alive. */
export class ThreadPool {
  private readonly workers: { readonly worker: Worker; readonly port: MessagePort }[];
  private invitations = 0;
  private tally: Tally | undefined;
  private failure: Error | undefined;

  constructor(
    { count, program }: ThreadOptions,
    private readonly pages: PageStore,
    private readonly kernels: Kernels,
    private readonly stopwatch: Stopwatch,
  ) {
    this.workers = Array.from({ length: count - 1 }, () => this.start(program));
  }

  /** A job's blocks in order, each valid until the next is asked for. */
  async *blocks(job: BlockJob): AsyncGenerator<MadeBlock> {
    this.throwIfFailed();
    const maker = new BlockMaker(job, this.pages, this.kernels, this.stopwatch);
    const tally = new Tally();
    tally.states = job.chips.map(({ state }) => state);
    // The first block is this thread's, so a run never waits for a worker to start or to wake.
    tally.raise('claimed');
    this.tally = tally;

    const blocks = Math.ceil(job.source.lines / job.source.blockLines);
    const id = this.invitations++;
    const invitation: Invitation = { id, job, blocks, pages: this.pages.lend(), tally: tally.memory };
    const invited = this.workers.slice(0, blocks - 1);
    const ports = invited.map(({ port }) => port);
    try {
      for (const { worker } of invited) worker.postMessage(invitation);
      yield* new SharedRun(invitation, tally, maker, ports).blocks();
    } finally {
      tally.stop();
    }
    this.throwIfFailed();
  }

  async close(): Promise<void> {
    this.fail(new InputError('the board is closed'));
    for (const { port } of this.workers) port.close();
    await Promise.all(this.workers.map(({ worker }) => worker.terminate()));
  }

  private start(program: ThreadOptions['program']): { worker: Worker; port: MessagePort } {
    const worker = new Worker(program);
    const { port1, port2 } = new MessageChannel();
    const lose = (reason: string): void =>
      this.fail(new RunError(`one of the board's worker threads has ended: ${reason}`));
    worker.on('error', (error) => lose(messageOf(error)));
    worker.on('exit', (status) => lose(`it exited with status ${status}`));
    worker.postMessage(port2 satisfies Greeting, [port2]);
    worker.unref();
    return { worker, port: port1 };
  }

  /** Ends the run under way, and refuses all later ones. */
  private fail(failure: Error): void {
    this.failure ??= failure;
    this.tally?.stop();
  }

  private throwIfFailed(): void {
    if (this.failure) throw this.failure;
  }
}
