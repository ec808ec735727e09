import { randomUUID } from 'node:crypto';
import { Inject, Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { type BoardInfo, type CodeBatch, FrontEnd, LIMITS } from '@scantwin/board';
import { chipCount } from '@scantwin/chips';
import { LimitError, NotFoundError } from '@scantwin/diagnostics';
import { boardLimits, Runtime } from '@scantwin/runtime';
import { IDLE_MS } from '../calls/idle';
import type { CodeRequest } from '../link/code-source';
import { SampleCounts } from '../status/sample-counts';
import { Upstream } from './upstream';

interface Entry {
  readonly frontEnd: FrontEnd;
  readonly expiry: NodeJS.Timeout;
  /** Calls that hold the board or wait for it. */
  users: number;
  free: Promise<void>;
}

/** A paced link cuts blocks to its client's size, so those before the link can last this long, however slow the pace. */
const PACED_BLOCK_SECONDS = 0.05;

function blockSamplesFor(
  { blockSamples, samplesPerSecond }: CodeRequest,
  info: BoardInfo,
): number | undefined {
  if (blockSamples === 0) return undefined;
  // Several links take turns by the block, and cutting larger blocks would change the turns.
  if (chipCount(info.hardware) > 1) return blockSamples;
  const efficient = Math.min(samplesPerSecond * PACED_BLOCK_SECONDS, LIMITS.blockSamples);
  return blockSamples * Math.max(Math.floor(efficient / blockSamples), 1);
}

/** The open boards. Each serves one call at a time, and expires if it is left alone. */
@Injectable()
export class Boards implements OnApplicationShutdown {
  private readonly entries = new Map<string, Entry>();
  private readonly maxBoards: number;

  constructor(
    @Inject(Runtime) private readonly runtime: Runtime,
    @Inject(IDLE_MS) private readonly idleMs: number,
    @Inject(SampleCounts) private readonly samples: SampleCounts,
    @Inject(Upstream) private readonly upstream: Upstream,
  ) {
    this.maxBoards = runtime.settings(boardLimits).SCANTWIN_MAX_BOARDS;
    runtime.metrics.gauge('scantwin_boards', 'Boards that are open', () => this.entries.size);
    samples.register('analog-front-end');
  }

  open(info: BoardInfo, wantedIdleSeconds: number): { boardId: string; idleSeconds: number } {
    if (this.entries.size >= this.maxBoards) {
      throw new LimitError(
        `the limit of ${this.maxBoards} open boards is reached: close some, or raise SCANTWIN_MAX_BOARDS`,
      );
    }
    const boardId = randomUUID();
    const idleSeconds = Math.min(wantedIdleSeconds || Infinity, this.idleMs / 1e3);
    const expiry = setTimeout(() => this.expire(boardId), 1e3 * idleSeconds).unref();
    this.entries.set(boardId, {
      frontEnd: new FrontEnd(info, this.upstream.portsFor(boardId)),
      expiry,
      users: 0,
      free: Promise.resolve(),
    });
    this.runtime.logger.info({ boardId, chip: info.chip, seed: info.seed }, 'board opened');
    return { boardId, idleSeconds };
  }

  close(boardId: string): void {
    clearTimeout(this.entries.get(boardId)?.expiry);
    if (this.entries.delete(boardId)) this.runtime.logger.info({ boardId }, 'board closed');
  }

  touch(boardId: string): void {
    this.entry(boardId);
  }

  async use<Result>(boardId: string, work: (frontEnd: FrontEnd) => Promise<Result>): Promise<Result> {
    const { frontEnd, release } = await this.acquire(boardId);
    return work(frontEnd).finally(release);
  }

  async *codes(request: CodeRequest): AsyncGenerator<CodeBatch> {
    const { frontEnd, release } = await this.acquire(request.boardId);
    try {
      const blockSamples = blockSamplesFor(request, frontEnd.info);
      for await (const batch of frontEnd.codes(request.lines, { blockSamples })) {
        this.samples.add('analog-front-end', batch.block?.values.length ?? 0);
        yield batch;
      }
    } finally {
      release();
    }
  }

  onApplicationShutdown(): void {
    for (const { expiry } of this.entries.values()) clearTimeout(expiry);
    this.entries.clear();
  }

  private entry(boardId: string): Entry {
    const entry = this.entries.get(boardId);
    if (!entry)
      throw new NotFoundError(
        `analog-front-end has no board "${boardId.slice(0, 40)}": it was closed, or it expired, or the service restarted`,
      );
    entry.expiry.refresh();
    return entry;
  }

  private async acquire(boardId: string): Promise<{ frontEnd: FrontEnd; release: () => void }> {
    const entry = this.entry(boardId);
    const before = entry.free;
    let free = (): void => undefined;
    entry.free = new Promise((resolve) => (free = resolve));
    entry.users++;
    await before;
    const release = (): void => {
      entry.users--;
      entry.expiry.refresh();
      free();
    };
    return { frontEnd: entry.frontEnd, release };
  }

  private expire(boardId: string): void {
    if (this.entries.get(boardId)?.users !== 0) return;
    this.entries.delete(boardId);
    this.runtime.logger.warn({ boardId }, 'board expired');
  }
}
