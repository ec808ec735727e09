import type { Action, Board } from '@scantwin/board';
import type { Fault } from '@scantwin/faults';
import { wrapBoard } from './observed';

/** Arms faults just before the first action that `isCue`. What they report at once goes with that action's outcome. */
function arming(board: Board, faults: readonly Fault[], isCue: (action: Action) => boolean): Board {
  let waiting = faults.map((fault): Action => ({ kind: 'fault', fault }));
  if (waiting.length === 0) return board;
  return wrapBoard(board, {
    async perform(actions) {
      if (!actions.some(isCue)) return board.perform(actions);
      const armed = await board.perform(waiting);
      waiting = [];
      const [first, ...rest] = await board.perform(actions);
      return [
        { ...first, diagnostics: [...armed, first].flatMap(({ diagnostics }) => diagnostics) },
        ...rest,
      ];
    },
  });
}

/** For a scan: the faults count their lines from the page's first, so calibration and shading do not see them. */
export const armingAtPage = (board: Board, faults: readonly Fault[]): Board =>
  arming(board, faults, (action) => action.kind === 'input' && action.input.kind === 'page');

export const armingFirst = (board: Board, faults: readonly Fault[]): Board =>
  arming(board, faults, () => true);
