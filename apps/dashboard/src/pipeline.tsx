import './pipeline.css';
import type { PipelineView } from '@scantwin/api-types';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { call } from './api';
import { usePolling } from './hooks';
import { Alert, Panel, type ViewProps } from './parts';
import { Plot } from './plot';

const KEPT = 120;
const STAGES = [
  ['timing-generator', 'Timing generator'],
  ['analog-front-end', 'Analog front end'],
  ['lvds-link', 'LVDS link'],
  ['calibration-controller', 'Calibration controller'],
] as const;

/** How fast a count grew between two looks. A service that has restarted counts as still. */
function rate(
  name: string,
  count: 'samples' | 'cpuSeconds',
  now?: PipelineView,
  before?: PipelineView,
): number {
  const [a, b] = [before, now].map((view) => view?.services.find((one) => one.name === name && !one.error));
  if (!a || !b || !now || !before || now.uptimeSeconds <= before.uptimeSeconds) return 0;
  return Math.max(b[count] - a[count], 0) / (now.uptimeSeconds - before.uptimeSeconds);
}

function Node(props: {
  name: string;
  title: string;
  problem: string;
  figure: string;
  details: string;
}): VNode {
  return (
    <section class={`node ${props.name} ${props.problem ? 'down' : 'up'}`} aria-label={props.title}>
      <h3>{props.title}</h3>
      <p class="health">{props.problem ? 'down' : 'healthy'}</p>
      {!props.problem && <p class="figure">{props.figure}</p>}
      <p class="dim">{props.problem || props.details}</p>
    </section>
  );
}

export function Pipeline({ catalogue, isShown }: ViewProps): VNode {
  const [history, setHistory] = useState<PipelineView[]>([]);
  const [chip, setChip] = useState(0);
  const error = usePolling(
    async () => {
      const view = await call<PipelineView>('pipeline');
      setHistory((old) => [
        ...old.filter((one) => one.uptimeSeconds < view.uptimeSeconds).slice(-KEPT),
        view,
      ]);
    },
    1000,
    isShown,
  );
  const [now, before] = [history.at(-1), history.at(-2)];
  if (!now) return <Alert text={error} />;
  const { queue } = now;
  const realMsps = catalogue.chips[chip].fullRateHz / 1e6;
  const seconds = history.map(({ uptimeSeconds }) => uptimeSeconds - now.uptimeSeconds);
  const msps = history.map((view, index) => rate('lvds-link', 'samples', view, history[index - 1]) / 1e6);
  return (
    <>
      <Alert text={error} />
      <Panel
        title="Services"
        aside={
          <span class="dim">
            {now.isOneProcess ? 'All in one process, whose CPU and memory each shows' : 'Separate processes'}
          </span>
        }
      >
        <div class="diagram">
          {STAGES.map(([name, title]) => {
            const service = now.services.find((one) => one.name === name);
            const hasSamples = name !== 'calibration-controller';
            const samples = hasSamples
              ? `${((service?.samples ?? 0) / 1e6).toFixed(1)} M samples`
              : 'Works while a loop runs';
            return (
              <Node
                name={name}
                title={title}
                problem={
                  error || (service?.error ?? 'It is found through the front end, which does not report it')
                }
                figure={hasSamples ? `${(rate(name, 'samples', now, before) / 1e6).toFixed(1)} MSPS` : ''}
                details={`${samples}\n${(100 * rate(name, 'cpuSeconds', now, before)).toFixed(0)} % CPU, ${((service?.memoryBytes ?? 0) / 2 ** 20).toFixed(0)} MiB`}
              />
            );
          })}
          <Node
            name="queue"
            title="Scan jobs"
            problem={error || queue.error}
            figure={`${queue.unfinished} in the queue`}
            details={`${queue.completed} completed\n${queue.failed} failed, ${queue.cancelled} cancelled`}
          />
          <span class="arrow levels">analog levels</span>
          <span class="arrow codes">codes</span>
          <span class="arrow words">lane words</span>
          <span class="loop">line statistics, gains and offsets</span>
        </div>
      </Panel>
      <div class="pair">
        <Panel
          title="Throughput, MSPS"
          aside={
            <label>
              <b>{((msps.at(-1) ?? 0) / realMsps).toFixed(2)} ×</b> real time for
              <select value={chip} onChange={(event) => setChip(Number(event.currentTarget.value))}>
                {catalogue.chips.map(({ name }, index) => (
                  <option value={index}>{name.toUpperCase()}</option>
                ))}
              </select>
            </label>
          }
        >
          <Plot
            xName="seconds"
            x={seconds}
            height={230}
            kind="from-zero"
            traces={[
              { name: 'link', colour: '#5fd4c4', values: msps },
              { name: 'real time', colour: '#e3b341', isDashed: true, values: msps.map(() => realMsps) },
            ]}
          />
        </Panel>
        <Panel title="Queue depth">
          <Plot
            xName="seconds"
            x={seconds}
            height={230}
            kind="from-zero"
            traces={[
              {
                name: 'waiting or running',
                colour: '#6cb6ff',
                values: history.map((view) => view.queue.unfinished),
              },
            ]}
          />
        </Panel>
      </div>
    </>
  );
}
