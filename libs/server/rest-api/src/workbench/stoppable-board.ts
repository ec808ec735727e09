import type { Action, Board, BoardInfo, BoardOptions, Heard, ListenOptions, Outcome } from '@scantwin/board';
import { NotFoundError } from '@scantwin/diagnostics';
import type { ImageSource, PageInfo } from '@scantwin/images';

/** `signal` stops what the board is doing, and leaves it of no further use. */
export type OpenBoard = (options: BoardOptions, signal?: AbortSignal) => Board | Promise<Board>;

const takesTime = ({ kind }: Action): boolean => kind === 'wait' || kind === 'skip' || kind === 'until';

/**
 * A board whose waits can be given up. A wait that is cut short leaves a board in no defined state, so a new board takes
 * its place, restored to where the wait began.
 */
export class StoppableBoard implements Board {
  private signal: AbortSignal | undefined;
  private page: ImageSource | undefined;
  private isClosed = false;

  private constructor(
    private readonly reopen: (signal: AbortSignal) => Board | Promise<Board>,
    private board: Board,
    private stop: AbortController,
  ) {}

  static async open(openBoard: OpenBoard, options: BoardOptions): Promise<StoppableBoard> {
    const stop = new AbortController();
    return new StoppableBoard(
      (signal) => openBoard(options, signal),
      await openBoard(options, stop.signal),
      stop,
    );
  }

  get info(): BoardInfo {
    return this.board.info;
  }

  /** Within `work`, a wait fails once `signal` has aborted. */
  async until<Result>(signal: AbortSignal, work: () => Promise<Result>): Promise<Result> {
    this.signal = signal;
    try {
      return await work();
    } finally {
      this.signal = undefined;
    }
  }

  async perform(actions: readonly Action[]): Promise<Outcome[]> {
    const { signal, board, stop } = this;
    if (!signal || !actions.some(takesTime)) return board.perform(actions);
    const [{ snapshot }] = await board.perform([{ kind: 'save' }]);
    signal.throwIfAborted();
    const abort = (): void => stop.abort(signal.reason);
    signal.addEventListener('abort', abort);
    try {
      const outcomes = await board.perform(actions);
      signal.throwIfAborted();
      return outcomes;
    } finally {
      signal.removeEventListener('abort', abort);
      if (signal.aborted) await this.replace(snapshot as string);
    }
  }

  async loadPage(image: ImageSource): Promise<PageInfo> {
    const info = await this.board.loadPage(image);
    this.page = image;
    return info;
  }

  listen(lines: number, options?: ListenOptions): AsyncIterable<Heard> {
    return this.board.listen(lines, options);
  }

  /** It does not wait for a wait to end. */
  close(): Promise<void> {
    this.isClosed = true;
    const { board, stop } = this;
    return board.close().finally(() => stop.abort(new NotFoundError('the board was closed')));
  }

  private async replace(snapshot: string): Promise<void> {
    await this.board.close().catch(() => undefined);
    this.stop = new AbortController();
    this.board = await this.reopen(this.stop.signal);
    if (this.isClosed) return this.board.close();
    await this.board.perform([{ kind: 'restore', snapshot }]);
    if (this.page) await this.board.loadPage(this.page);
  }
}
