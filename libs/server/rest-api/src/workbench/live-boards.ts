import { randomUUID } from 'node:crypto';
import type { LiveBoardView } from '@scantwin/api-types';
import type { BoardOptions } from '@scantwin/board';
import { LimitError, NotFoundError } from '@scantwin/diagnostics';
import { LiveBoard } from './live-board';
import { type OpenBoard, StoppableBoard } from './stoppable-board';

interface Entry {
  readonly board: LiveBoard;
  readonly idleTimer: NodeJS.Timeout;
  /** Set after `closeUnlessUsed`. */
  leavingTimer?: NodeJS.Timeout;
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

  async open(options: BoardOptions, bringsUp: boolean): Promise<LiveBoardView> {
    const { maxBoards, idleSeconds } = this.limits;
    if (this.entries.size + this.opening >= maxBoards)
      throw new LimitError(
        `the limit of ${maxBoards} live boards is reached: close some, or raise SCANTWIN_MAX_LIVE_BOARDS`,
      );
    const id = randomUUID();
    let board: LiveBoard | undefined;
    this.opening++;
    try {
      board = new LiveBoard(id, await StoppableBoard.open(this.openBoard, options));
      if (bringsUp) await board.bringUp();
      const idleTimer = setTimeout(() => void this.close(id), 1e3 * idleSeconds).unref();
      this.entries.set(id, { board, idleTimer, last: Promise.resolve() });
      return board.view;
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
    clearTimeout(entry.leavingTimer);
    const result = entry.last.then(() => work(entry.board));
    entry.last = result.catch(() => undefined);
    return result;
  }

  /** A page that goes away cannot tell whether it is being reloaded. */
  closeUnlessUsed(id: string, seconds: number): void {
    const entry = this.entries.get(id);
    if (!entry || seconds >= this.limits.idleSeconds) return;
    clearTimeout(entry.leavingTimer);
    entry.leavingTimer = setTimeout(() => void this.close(id), 1e3 * seconds).unref();
  }

  /** A board whose services have gone counts as closed. */
  async close(id: string): Promise<void> {
    const entry = this.entries.get(id);
    this.entries.delete(id);
    clearTimeout(entry?.idleTimer);
    clearTimeout(entry?.leavingTimer);
    await entry?.board.close().catch(() => undefined);
  }

  async closeAll(): Promise<void> {
    await Promise.all([...this.entries.keys()].map((id) => this.close(id)));
  }
}
