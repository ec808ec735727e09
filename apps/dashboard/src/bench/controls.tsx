import type { Catalogue, Reading } from '@scantwin/api-types';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { FileButton } from '../file-button';
import { Panel } from '../parts';
import { hexDigits } from './units';

/** By the kind of input that each leaves. */
const INPUTS = [
  ['white', 'White', 'input white'],
  ['dark', 'Dark', 'input dark'],
  ['page', 'Chart', 'input chart repeat'],
  ['ramp', 'Ramp', 'input ramp 0 1'],
] as const;

export function Controls(props: {
  faults: Catalogue['faults'];
  reading: Reading;
  /** What the last `read` gave. */
  value: number | undefined;
  onCommand: (line: string) => Promise<void>;
  onFile: (file: File) => void;
  /** Set while the board is busy. */
  onStop: (() => void) | undefined;
}): VNode {
  const { faults, reading, value, onStop } = props;
  const onCommand = (line: string): void => void props.onCommand(line);
  const [fault, setFault] = useState(faults[0].name);
  const submit = (event: SubmitEvent): void => {
    event.preventDefault();
    onCommand(new FormData(event.target as HTMLFormElement).get('command') as string);
  };
  return (
    <Panel
      title="Stimulus"
      aside={
        <FileButton
          title="Run a script, a register list or a capture on the board as it is"
          onFile={props.onFile}
        >
          Run a file…
        </FileButton>
      }
    >
      <div class="bar">
        {INPUTS.map(([kind, label, command]) => (
          <button aria-pressed={reading.input === kind} onClick={() => onCommand(command)}>
            {label}
          </button>
        ))}
      </div>
      <div class="bar">
        <select aria-label="Fault" value={fault} onChange={(event) => setFault(event.currentTarget.value)}>
          {faults.map(({ name, summary }) => (
            <option title={summary.replaceAll('`', '')}>{name}</option>
          ))}
        </select>
        <button onClick={() => onCommand(`fault ${fault}`)}>Switch on</button>
        <button onClick={() => onCommand('fault clear')}>Clear</button>
      </div>
      {reading.faults.length > 0 && <p class="failed">Faults on: {reading.faults.join(', ')}</p>}
      <form class="bar console" onSubmit={submit}>
        <input
          name="command"
          aria-label="Console command"
          placeholder="Console: fault dust count=8"
          autocomplete="off"
          required
        />
        {value !== undefined && (
          <output aria-label="Answer">
            Read {value} (0x{hexDigits(value)})
          </output>
        )}
        <button type="button" aria-disabled={!onStop} title="Give up a long wait" onClick={onStop}>
          Stop
        </button>
      </form>
    </Panel>
  );
}
