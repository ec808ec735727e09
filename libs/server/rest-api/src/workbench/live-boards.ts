import { randomUUID } from 'node:crypto';
import type { LiveBoardView } from '@scantwin/api-types';
import type { Board, BoardOptions } from '@scantwin/board';
import { LimitError, NotFoundError } from '@scantwin/diagnostics';
import { LiveBoard } from './live-board';

export type OpenBoard = (options: BoardOptions) => Board | Promise<Board>;

interface Entry {
  readonly board: LiveBoard;
  readonly idleTimer: NodeJS.Timeout;
  last: Promise<unknown>;
}

/** The open live boards: only so many, each doing one thing at a time, and none left idle. */
export class LiveBoards {
  private readonly entries = new Map<string, Entry>();
  private opening = 0;

  constructor(
    private readonly openBoard: OpenBoard,
    private readonly limits: { readonly maxBoards: number; readonly idleSeconds: number },
  ) {}

  async open(options: BoardOptions): Promise<LiveBoardView> {
    const { maxBoards, idleSeconds } = this.limits;
    if (this.entries.size + this.opening >= maxBoards)
      throw new LimitError(
        `the limit of ${maxBoards} live boards is reached: close some, or raise SCANTWIN_MAX_LIVE_BOARDS`,
      );
    const id = randomUUID();
    let board: LiveBoard | undefined;
    this.opening++;
    try {
      board = new LiveBoard(await this.openBoard(options));
      const view = await board.start(id);
      const idleTimer = setTimeout(() => void this.close(id), 1e3 * idleSeconds).unref();
      this.entries.set(id, { board, idleTimer, last: Promise.resolve() });
      return view;
    } catch (error) {
      await board?.close().catch(() => undefined);
      throw error;
    } finally {
      this.opening--;
    }
  }

  async use<Result>(id: string, work: (board: LiveBoard) => Result | Promise<Result>): Promise<Result> {
    const entry = this.entries.get(id);
    if (!entry)
      throw new NotFoundError(
        `there is no such live board: one is closed after ${this.limits.idleSeconds} s without a request`,
      );
    entry.idleTimer.refresh();
    const result = entry.last.then(() => work(entry.board));
    entry.last = result.catch(() => undefined);
    return result;
  }

  /** A board whose services have gone counts as closed. */
  async close(id: string): Promise<void> {
    const entry = this.entries.get(id);
    this.entries.delete(id);
    clearTimeout(entry?.idleTimer);
    await entry?.board.close().catch(() => undefined);
  }

  async closeAll(): Promise<void> {
    await Promise.all([...this.entries.keys()].map((id) => this.close(id)));
  }
}
