import './bench.css';
import type { LiveBoardView } from '@scantwin/api-types';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { call, download } from '../api';
import { FileButton } from '../file-button';
import { useActions } from '../hooks';
import { Alert, Empty, type ViewProps } from '../parts';
import { readText } from '../read-text';
import { BoardChoice, type Choice, keepChoice, keptChoice } from './board-choice';
import { Instrument } from './instrument';
import { closeBoard, useKeptBoard } from './kept-board';
import { FlagsForm, type Loaded, loadSetup } from './setup-file';

export function Bench({ catalogue, isShown }: ViewProps): VNode {
  const [choice, setChoice] = useState(() => keptChoice(catalogue));
  const { board, isFinding, isLost, setBoard } = useKeptBoard();
  const [loaded, setLoaded] = useState<Loaded | undefined>(undefined);
  const [refused, setRefused] = useState<File | undefined>(undefined);
  const { error, isBusy, act } = useActions();

  /** The board that is open stays, unless the new one is ready. */
  const open = async (wanted: Choice, setup?: File, flags = ''): Promise<void> => {
    setRefused(undefined);
    const options = { ...wanted, boardFile: wanted.boardFile?.text, bringUp: wanted.bringUp && !setup };
    const opened = await call<LiveBoardView>('boards', 'POST', options);
    try {
      setLoaded(setup && (await loadSetup(opened.id, setup, flags)));
    } catch (failure) {
      setRefused(setup);
      await closeBoard(opened.id);
      throw failure;
    }
    const used = { ...wanted, chip: opened.chip, preset: opened.preset };
    setChoice(used);
    keepChoice(used);
    setBoard(opened);
  };
  const start = (work: () => Promise<void>): void => void (isBusy || act(work));
  const openWith = async (file: File): Promise<void> =>
    open({ ...choice, boardFile: { name: file.name, text: await readText(file) } });
  const save = ({ id, chip }: LiveBoardView, format: string, ending: string): void =>
    act(() => download(`boards/${id}/setup?format=${format}`, `${chip}-setup.${ending}`));

  const absence = isLost
    ? 'The server has closed the board, which had no request for too long, or it was restarted. Open another.'
    : 'No board is open. Open one, and its reference firmware will set it up and calibrate it. Or load a set-up of your own.';
  return (
    <>
      <div class="bar">
        <BoardChoice catalogue={catalogue} choice={choice} onChange={setChoice} />
        <button class="primary" aria-disabled={isBusy} onClick={() => start(() => open(choice))}>
          Open board
        </button>
        <FileButton
          title="Open a board whose sensor, wiring and clock come from a YAML or JSON file"
          onFile={(file) => start(() => openWith(file))}
        >
          Load board file…
        </FileButton>
        {choice.boardFile && (
          <button
            title="Open the next board without this file"
            onClick={() => setChoice({ ...choice, boardFile: undefined })}
          >
            {choice.boardFile.name} ×
          </button>
        )}
        <FileButton
          title="Open a board that a script, a register list or a capture alone sets up"
          onFile={(file) => start(() => open(choice, file))}
        >
          Load set-up…
        </FileButton>
        {board && (
          <div class="bar end">
            <button onClick={() => save(board, 'console', 'txt')}>Export script</button>
            <button onClick={() => save(board, 'c', 'c')}>Export C table</button>
            <button onClick={() => setBoard(undefined)}>Close</button>
          </div>
        )}
      </div>
      <Alert text={error} />
      {refused && (
        <FlagsForm name={refused.name} onFlags={(flags) => start(() => open(choice, refused, flags))} />
      )}
      {board ? (
        <Instrument key={board.id} board={board} loaded={loaded} catalogue={catalogue} isShown={isShown} />
      ) : (
        <Empty>{isBusy ? 'Bringing the board up…' : isFinding ? 'Finding the board again…' : absence}</Empty>
      )}
    </>
  );
}
