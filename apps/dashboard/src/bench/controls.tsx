import type { Catalogue, Reading } from '@scantwin/api-types';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Panel } from '../parts';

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
  onCommand: (line: string) => void;
}): VNode {
  const { faults, reading, onCommand } = props;
  const [fault, setFault] = useState(faults[0].name);
  const submit = (event: SubmitEvent): void => {
    event.preventDefault();
    onCommand(new FormData(event.target as HTMLFormElement).get('command') as string);
  };
  return (
    <Panel
      title="Stimulus"
      aside={reading.faults.length > 0 && <span class="failed">Faults on: {reading.faults.join(', ')}</span>}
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
      <form onSubmit={submit}>
        <input
          name="command"
          aria-label="Console command"
          placeholder="Console: fault dust count=8"
          autocomplete="off"
          required
        />
      </form>
    </Panel>
  );
}
