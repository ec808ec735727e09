import type { Action, Board, Outcome } from '@scantwin/board';
import type { Diagnostic } from '@scantwin/diagnostics';
import type { ImageSource, PageInfo } from '@scantwin/images';

/** Is told all that a host does. */
export interface Observer {
  performed?(action: Action, outcome: Outcome): void;
  loaded?(image: ImageSource, page: PageInfo): void;
  listened?(lines: number): void;
  heard?(diagnostics: readonly Diagnostic[]): void;
}

/** A board that does what `board` does, with some of its methods replaced. */
export const wrapBoard = (board: Board, changes: Partial<Omit<Board, 'info'>>): Board => ({
  get info() {
    return board.info;
  },
  perform: (actions) => board.perform(actions),
  loadPage: (image) => board.loadPage(image),
  listen: (lines, options) => board.listen(lines, options),
  close: () => board.close(),
  ...changes,
});

export const observed = (board: Board, ...observers: readonly Observer[]): Board =>
  wrapBoard(board, {
    async perform(actions) {
      const outcomes = await board.perform(actions);
      for (const observer of observers)
        actions.forEach((action, index) => observer.performed?.(action, outcomes[index]));
      return outcomes;
    },
    async loadPage(image) {
      const page = await board.loadPage(image);
      for (const observer of observers) observer.loaded?.(image, page);
      return page;
    },
    async *listen(lines, options) {
      for (const observer of observers) observer.listened?.(lines);
      for await (const heard of board.listen(lines, options)) {
        for (const observer of observers) observer.heard?.(heard.diagnostics);
        yield heard;
      }
    },
  });
