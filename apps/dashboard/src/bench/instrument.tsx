import type { Convergence, Diagnostic, LiveBoardView, SetupAnswer } from '@scantwin/api-types';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { call } from '../api';
import { Alert, Diagnostics, Empty, Panel, type ViewProps } from '../parts';
import { Calibration } from './calibration';
import { Controls } from './controls';
import { Frames } from './frames';
import { LineTiming } from './line-timing';
import { useReadings } from './readings';
import { RegisterMap, type Target } from './register-map';
import { BenchScan } from './scan';
import { FlagsForm, type Loaded, loadSetup } from './setup-file';
import { Signal } from './signal';
import { Status } from './status';
import { Waterfall } from './waterfall';
import { Waveform } from './waveform';

type Finding = SetupAnswer['diagnostics'][number];

/** A slave's diagnostics begin with its place. */
const chipOf = ({ message }: Diagnostic): number => Number(/^chip (\d+): /.exec(message)?.[1] ?? 0);

/** Each once. The first of its kind is kept, as it may know its line of a file. */
const withoutRepeats = (findings: readonly Finding[]): Finding[] =>
  findings.filter((entry, index) => findings.findIndex(({ message }) => message === entry.message) === index);

export function Instrument(props: ViewProps & { board: LiveBoardView; loaded: Loaded | undefined }): VNode {
  const { board, catalogue, isShown } = props;
  const route = `boards/${board.id}`;
  const [calibration, setCalibration] = useState(board.calibration);
  const [isLive, setIsLive] = useState(true);
  const [lines, setLines] = useState(24);
  const [target, setTarget] = useState<Target | undefined>(undefined);
  const [refused, setRefused] = useState<File | undefined>(undefined);
  const { reading, before, answer, error, isBusy, change, stop } = useReadings(
    route,
    props.loaded ?? board.calibration,
    {
      lines,
      isLive: isShown && isLive,
    },
  );
  if (!reading) return error ? <Alert text={error} /> : <Empty>Taking the first lines…</Empty>;

  const command = (line: string): Promise<void> =>
    change((signal) => call(`${route}/commands`, 'POST', { command: line }, signal));
  const calibrate = async (): Promise<Convergence> => {
    const run = await call<Convergence>(`${route}/calibrations`, 'POST');
    setCalibration(run);
    return run;
  };
  const load = (file: File, flags = ''): void =>
    void change(async (signal) => {
      setRefused(file);
      const loaded = await loadSetup(board.id, file, flags, signal);
      setRefused(undefined);
      return loaded;
    });
  const showPlace = async (entry: Diagnostic): Promise<void> => {
    if (board.chips > 1 && chipOf(entry) !== reading.chip) await command(`chip ${chipOf(entry)}`);
    setTarget({ field: entry.field, register: entry.register });
  };
  const onPlace = (entry: Diagnostic): void => void showPlace(entry);
  const file = 'form' in answer ? (answer as Loaded) : undefined;

  return (
    <>
      <Status board={board} reading={reading} isLive={isLive} onLive={setIsLive} onCommand={command} />
      <div class="bench">
        <div class="column bench-top">
          <Alert text={error} />
          {refused && error && <FlagsForm name={refused.name} onFlags={(flags) => load(refused, flags)} />}
          <div class="pair">
            <Controls
              faults={catalogue.faults}
              reading={reading}
              value={answer.value}
              onCommand={command}
              onFile={load}
              onStop={isBusy ? stop : undefined}
            />
            <Panel
              title="Diagnostics"
              aside={file && <span class="dim">{`${file.name}, read as: ${file.form}`}</span>}
            >
              {file?.notes.map((note) => (
                <p class="note">{note}.</p>
              ))}
              <Diagnostics
                list={withoutRepeats([...answer.diagnostics, ...reading.diagnostics])}
                onPlace={onPlace}
              />
            </Panel>
          </div>
        </div>
        <RegisterMap
          board={board}
          reading={reading}
          before={before?.chip === reading.chip ? before : undefined}
          target={target}
          onWrite={(path, code, unlock) => change(() => call(`${route}/${path}`, 'PUT', { code, unlock }))}
        />
        <div class="column bench-views" id="bench-views" tabIndex={-1}>
          <Signal route={route} reading={reading}>
            <Waterfall picture={reading.picture} lines={lines} onLines={setLines} />
          </Signal>
          <div class="pair timing-pair">
            <LineTiming timing={reading.timing} />
            <Waveform wave={reading.waveform} />
          </div>
          <div class="pair">
            <Calibration run={calibration} onRun={() => void change(calibrate)} />
            <Frames route={route} count={reading.frames} hasDevices={board.chips > 1} />
          </div>
          <BenchScan route={route} reading={reading} onPlace={onPlace} />
        </div>
      </div>
    </>
  );
}
