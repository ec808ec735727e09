import type { WaveformView } from '@scantwin/api-types';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Empty, Panel } from '../parts';
import { Drawing } from './drawing';

const [LEFT, TOP, TRACE_HEIGHT, LANE_HEIGHT] = [58, 24, 150, 20];

function Scope(props: { wave: WaveformView; input: WaveformView['inputs'][number]; width: number }): VNode {
  const { wave, input, width } = props;
  const { times, volts, clocks } = wave;
  const [from, to] = [times[0], times[times.length - 1]];
  const [least, most] = [Math.min(...volts, 0), Math.max(...volts, 0)];
  const x = (time: number): number =>
    LEFT + ((width - LEFT) * (Math.min(Math.max(time, from), to) - from)) / (to - from);
  const y = (level: number): number => TOP + 4 + ((TRACE_HEIGHT - 8) * (most - level)) / (most - least || 1);
  const bottom = TOP + TRACE_HEIGHT + 6 + LANE_HEIGHT * clocks.length;
  const nanoseconds = (time: number): string => `${(1e9 * time * wave.pixelSeconds).toFixed(1)} ns`;
  // A late pixel phase carries a pulse over from the pixel before, so the neighbours' are drawn too.
  const pulses = (['clamp', 'sample'] as const).flatMap((kind) => {
    const pulse = input[kind];
    return pulse
      ? [-2, -1, 0, 1].map((shift) => ({ kind, start: pulse.start + shift, stop: pulse.stop + shift }))
      : [];
  });
  return (
    <svg
      width={width}
      height={bottom + 16}
      role="img"
      aria-label="The sensor's output, its clocks, and the sampling edges"
    >
      {[0, 0.5, 1].map((time) => (
        <>
          <path class="grid" d={`M${x(time)} ${TOP}V${bottom}`} />
          <text x={x(time)} y={bottom + 13} text-anchor="middle">
            {nanoseconds(time)}
          </text>
        </>
      ))}
      {[least, most].map((level) => (
        <text x={0} y={y(level) + 4}>
          {level.toFixed(2)} V
        </text>
      ))}
      {pulses.map(({ kind, start, stop }) => (
        <g class={kind}>
          <rect x={x(start)} y={TOP} width={Math.max(x(stop) - x(start), 0)} height={bottom - TOP} />
          {stop > from && stop < to && <path d={`M${x(stop)} ${TOP}V${bottom}`} />}
          {stop > 0.1 && stop <= 1.1 && (
            <text
              x={Math.min(x(stop), width - 46)}
              y={kind === 'clamp' ? 9 : 20}
              text-anchor="middle"
            >{`${kind.toUpperCase()} ${nanoseconds(stop)}`}</text>
          )}
        </g>
      ))}
      <polyline
        class="signal"
        points={times.map((time, point) => `${x(time)},${y(volts[point])}`).join(' ')}
      />
      {clocks.map(({ name, edges }, lane) => {
        const base = TOP + TRACE_HEIGHT + LANE_HEIGHT * (lane + 1);
        const shown = edges.filter(({ time }, index) => time < to && (edges[index + 1]?.time ?? to) > from);
        const steps = shown.map(
          ({ time, level }, index) =>
            `${index === 0 ? `M${x(time)} ` : `H${x(time)}V`}${base - 11 * (level === 'z' ? 0.5 : level)}`,
        );
        return (
          <>
            <text x={0} y={base - 1}>
              {name}
            </text>
            {steps.length > 0 && <path class="clock" d={`${steps.join('')}H${width}`} />}
          </>
        );
      })}
    </svg>
  );
}

export function Waveform({ wave }: { wave?: WaveformView }): VNode {
  const [chosen, setChosen] = useState('');
  const input = wave?.inputs.find(({ name }) => name === chosen) ?? wave?.inputs.at(0);
  if (!wave || !input)
    return (
      <Panel title="One pixel">
        <Empty>The chip is stopped.</Empty>
      </Panel>
    );
  return (
    <Panel
      title="One pixel"
      aside={
        <select
          aria-label="Channel"
          value={input.name}
          onChange={(event) => setChosen(event.currentTarget.value)}
        >
          {wave.inputs.map(({ name }) => (
            <option>{name}</option>
          ))}
        </select>
      }
    >
      <Drawing>{(width) => <Scope wave={wave} input={input} width={width} />}</Drawing>
      <p class="note">
        Sensor at half saturation. The sample holds <b>{(100 * input.ownShare).toFixed(0)} %</b> of its pixel.
      </p>
    </Panel>
  );
}
