import './bench.css';
import type { CommandAnswer, Convergence, Diagnostic, LiveBoardView, Reading } from '@scantwin/api-types';
import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { call, download, request } from '../api';
import { useActions, usePolling } from '../hooks';
import { Alert, BoardChoice, Diagnostics, Empty, firstChoice, Panel, type ViewProps } from '../parts';
import { colourOf, Plot, type Trace } from '../plot';
import { Controls } from './controls';
import { Fields } from './fields';
import { Waveform } from './waveform';

const LIVE_PAUSE_MS = 300;
const close = ({ id }: LiveBoardView): Promise<unknown> =>
  request(`boards/${id}`, 'DELETE').catch(() => undefined);

function Instrument({ board, catalogue, isShown }: ViewProps & { board: LiveBoardView }): VNode {
  const route = `boards/${board.id}`;
  const [reading, setReading] = useState<Reading | undefined>(undefined);
  const [calibration, setCalibration] = useState(board.calibration);
  const [answer, setAnswer] = useState<CommandAnswer>(board.calibration);
  const [isLive, setIsLive] = useState(true);
  const { error, act } = useActions();
  const read = async (): Promise<Reading> => {
    const next = await call<Reading>(`${route}/readings`, 'POST');
    setReading(next);
    return next;
  };
  const liveError = usePolling(async () => void (await read()), LIVE_PAUSE_MS, isShown && isLive);
  /** What an action set off is said only once, so it stays on show until the next action. */
  const change = (work: () => Promise<CommandAnswer>): void =>
    act(async () => {
      const { value, diagnostics } = await work();
      const fired = (await read()).diagnostics.filter(({ code }) => code === 'fault-fired');
      setAnswer({ value, diagnostics: [...diagnostics, ...fired] });
    });
  if (!reading) return liveError ? <Alert text={liveError} /> : <Empty>Taking the first lines…</Empty>;

  const { inputs } = reading;
  const top = 2 ** board.bits;
  const traces = (part: 'codes' | 'histogram'): Trace[] =>
    inputs.map((input) => ({ name: input.name, colour: colourOf(input.name), values: input[part] }));
  const levels = (part: 'black' | 'white'): Trace[] =>
    calibration.inputs.map((input) => ({
      name: part === 'black' ? `${input.name} black` : input.name,
      colour: colourOf(input.name),
      values: input[part],
      isDashed: part === 'black',
    }));
  const findings = new Map<string, Diagnostic>(
    [...answer.diagnostics, ...reading.diagnostics].map((entry) => [entry.message, entry]),
  );
  const calibrate = async (): Promise<Convergence> => {
    const run = await call<Convergence>(`${route}/calibrations`, 'POST');
    setCalibration(run);
    return run;
  };
  const noLines = <Empty>No lines come. The diagnostics say why.</Empty>;
  return (
    <div class="split">
      <div class="column side">
        <Controls
          faults={catalogue.faults}
          reading={reading}
          onCommand={(command) => change(() => call(`${route}/commands`, 'POST', { command }))}
        />
        {answer.value !== undefined && (
          <output aria-label="Answer">
            Read {answer.value} (0x{answer.value.toString(16).toUpperCase()})
          </output>
        )}
        <Fields
          fields={board.fields}
          codes={reading.fields}
          onWrite={(name, code, unlock) => {
            setReading({ ...reading, fields: { ...reading.fields, [name]: code } });
            change(() => call(`${route}/fields/${name}`, 'PUT', { code, unlock }));
          }}
        />
      </div>
      <div class="column">
        <Alert text={error || liveError} />
        <Panel
          title="Line profile"
          aside={
            <div class="bar">
              <output class="dim" aria-label="Mean codes">
                mean{' '}
                {inputs
                  .map(({ codes }) => Math.round(codes.reduce((sum, code) => sum + code, 0) / codes.length))
                  .join(' ')}
              </output>
              <label>
                <input
                  type="checkbox"
                  checked={isLive}
                  onChange={(event) => setIsLive(event.currentTarget.checked)}
                />
                Live
              </label>
            </div>
          }
        >
          {inputs.length > 0 ? (
            <Plot
              xName="pixel"
              x={inputs[0].codes.map((_, pixel) => pixel)}
              traces={traces('codes')}
              height={160}
              top={top}
            />
          ) : (
            noLines
          )}
        </Panel>
        <div class="pair">
          <Waveform wave={reading.waveform} />
          <Panel
            title="Calibration"
            aside={<button onClick={() => change(calibrate)}>Run calibration</button>}
          >
            {calibration.lines.length > 0 ? (
              <Plot
                xName="line"
                x={calibration.lines}
                traces={[...levels('white'), ...levels('black')]}
                height={175}
                top={top}
              />
            ) : (
              <Empty>No whole lines came while it ran.</Empty>
            )}
          </Panel>
          <Panel title="Histogram">
            {inputs.length > 0 ? (
              <Plot
                xName="code"
                x={inputs[0].histogram.map((_, bin, bins) => (bin * top) / bins.length)}
                traces={traces('histogram')}
                height={115}
              />
            ) : (
              noLines
            )}
          </Panel>
          <Panel title="Diagnostics">
            <Diagnostics list={[...findings.values()]} />
          </Panel>
        </div>
      </div>
    </div>
  );
}

export function Bench({ catalogue, isShown }: ViewProps): VNode {
  const [choice, setChoice] = useState(firstChoice(catalogue));
  const [board, setBoard] = useState<LiveBoardView | undefined>(undefined);
  const { error, isBusy, act } = useActions();
  useEffect(() => {
    const leave = (): void => void (board && close(board));
    addEventListener('pagehide', leave);
    return () => removeEventListener('pagehide', leave);
  }, [board]);
  const shut = async (): Promise<void> => {
    setBoard(undefined);
    if (board) await close(board);
  };
  const open = async (): Promise<void> => {
    await shut();
    setBoard(await call<LiveBoardView>('boards', 'POST', choice));
  };
  return (
    <>
      <div class="bar">
        <BoardChoice catalogue={catalogue} choice={choice} onChange={setChoice} />
        <button class="primary" aria-disabled={isBusy} onClick={() => isBusy || act(open)}>
          Open board
        </button>
        {board && (
          <>
            <span class="dim end">
              {board.chip.toUpperCase()} · {board.sensor} · {board.bits} bits
            </span>
            <button
              onClick={() =>
                act(() => download(`boards/${board.id}/setup?format=console`, `${board.chip}-setup.txt`))
              }
            >
              Export script
            </button>
            <button
              onClick={() =>
                act(() => download(`boards/${board.id}/setup?format=c`, `${board.chip}-setup.c`))
              }
            >
              Export C table
            </button>
            <button onClick={() => act(shut)}>Close</button>
          </>
        )}
      </div>
      <Alert text={error} />
      {board ? (
        <Instrument key={board.id} board={board} catalogue={catalogue} isShown={isShown} />
      ) : (
        <Empty>
          {isBusy
            ? 'Bringing the board up…'
            : 'No board is open. Open one, and its reference firmware will set it up and calibrate it.'}
        </Empty>
      )}
    </>
  );
}
