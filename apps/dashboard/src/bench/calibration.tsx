import type { Convergence } from '@scantwin/api-types';
import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { Empty, Panel } from '../parts';
import { colourOf, Plot, type Trace } from '../plot';

const levelsOf = ({ inputs }: Convergence, part: 'black' | 'white'): Trace[] =>
  inputs.map((input) => ({
    name: part === 'black' ? `${input.name} black` : input.name,
    colour: colourOf(input.name),
    values: input[part],
    isDashed: part === 'black',
  }));

export function Calibration({ run, onRun }: { run: Convergence; onRun: () => void }): VNode {
  const traces = useMemo(() => [...levelsOf(run, 'white'), ...levelsOf(run, 'black')], [run]);
  return (
    <Panel title="Calibration" aside={<button onClick={onRun}>Run calibration</button>}>
      {run.lines.length > 0 ? (
        <Plot xName="line" x={run.lines} traces={traces} height={200} />
      ) : (
        <Empty>
          {run.inputs.length > 0
            ? 'No whole lines came while it ran.'
            : "The preset's calibration has not run."}
        </Empty>
      )}
    </Panel>
  );
}
