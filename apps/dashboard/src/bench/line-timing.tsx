import type { LineView, NamedSpan, PinView, Span, TimingView } from '@scantwin/api-types';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Empty, Panel } from '../parts';
import { Drawing } from './drawing';
import { withPrefix } from './units';

const [LEFT, RIGHT, LANE_HEIGHT, PULSE_HEIGHT, CHARACTER_WIDTH] = [62, 14, 20, 12, 6.1];

type Scale = (pixel: number) => number;

/** Every pixel at which something starts or ends. */
function marksOf(line: LineView): number[] {
  const spans = [
    line,
    ...line.states,
    ...line.sensor,
    ...line.windows,
    ...line.pins.flatMap(({ levels }) => levels),
  ];
  const pixels = spans.flatMap(({ from, to }) => [from, to]).filter(Number.isInteger);
  return [...new Set([0, ...pixels])].sort((a, b) => a - b);
}

/** As in a datasheet, long stretches are drawn short, so that one pixel shows beside thousands. */
function scaleOf(marks: readonly number[], width: number): Scale {
  const starts = [0];
  marks
    .slice(1)
    .forEach((mark, index) => starts.push(starts[index] + Math.log(2 + mark - marks[index]) ** 1.5));
  return (pixel) => {
    const index = Math.min(
      Math.max(
        marks.findLastIndex((mark) => mark <= pixel),
        0,
      ),
      marks.length - 2,
    );
    const share = (pixel - marks[index]) / (marks[index + 1] - marks[index]);
    const place = starts[index] + share * (starts[index + 1] - starts[index]);
    return LEFT + ((width - LEFT - RIGHT) * place) / starts[starts.length - 1];
  };
}

function Bar({ span, text, kind, x }: { span: Span; text: string; kind: string; x: Scale }): VNode {
  const [left, right] = [x(span.from), x(span.to)];
  return (
    <g class={`span ${kind}`}>
      <title>{`${text}: pixels ${span.from} to ${span.to - 1}`}</title>
      <rect x={left} y={-PULSE_HEIGHT - 2} width={right - left} height={PULSE_HEIGHT + 4} />
      {text.length * CHARACTER_WIDTH < right - left && (
        <text x={(left + right) / 2} y={-2.5} text-anchor="middle">
          {text}
        </text>
      )}
    </g>
  );
}

function Levels({ pin, x }: { pin: PinView; x: Scale }): VNode {
  const steps = pin.levels.map(({ from, to, level }, index) => {
    const y = -PULSE_HEIGHT * (typeof level === 'number' ? level : 0.5);
    const start = index === 0 ? `M${x(from)} ${y}` : `V${y}`;
    if (level !== 'clock') return `${start}H${x(to)}`;
    const halves = Math.max(Math.round((x(to) - x(from)) / 4), 2);
    const edge = (half: number): string =>
      `V${half % 2 ? 0 : -PULSE_HEIGHT}H${x(from) + ((x(to) - x(from)) * (half + 1)) / halves}`;
    return start + Array.from({ length: halves }, (_, half) => edge(half)).join('');
  });
  return (
    <path
      class={pin.levels.some(({ level }) => level === 'clock') ? 'clock faint' : 'clock'}
      d={steps.join('')}
    />
  );
}

function Diagram({ line, width }: { line: LineView; width: number }): VNode {
  const marks = marksOf(line);
  const x = scaleOf(marks, width);
  const bar = (span: NamedSpan): VNode => <Bar span={span} text={span.name} kind={span.name} x={x} />;
  const lanes: { name: string; hint?: string; parts: VNode | VNode[] }[] = [
    {
      name: 'SH states',
      parts: [
        ...line.states.map((span) => (
          <Bar span={span} text={String(span.to - span.from)} kind="state" x={x} />
        )),
        <Bar span={{ from: 0, to: line.to }} text="readout" kind="dummy" x={x} />,
      ],
    },
    ...line.pins.map((pin) => ({
      name: pin.name,
      hint: pin.roles.join(', '),
      parts: <Levels pin={pin} x={x} />,
    })),
    { name: 'Sensor', parts: line.sensor.map(bar) },
    ...line.windows.map((span) => ({ name: span.name, parts: bar(span) })),
  ];
  const bottom = LANE_HEIGHT * lanes.length + 2;
  // A number goes in the first of three rows that has room for it.
  const rowEnds = [0, 0, 0];
  const numbers = marks.flatMap((pixel) => {
    const half = (String(pixel).length * CHARACTER_WIDTH) / 2 + 2;
    const row = rowEnds.findIndex((end) => end < x(pixel) - half);
    if (row < 0) return [];
    rowEnds[row] = x(pixel) + half;
    return [{ pixel, y: bottom + 11 * (row + 1) }];
  });
  return (
    <svg
      width={width}
      height={Math.max(...numbers.map(({ y }) => y)) + 3}
      role="img"
      aria-label="The SH states, the pins, the sensor's pixels and the chip's windows"
    >
      {marks.map((pixel) => (
        <path class="grid" d={`M${x(pixel)} 0V${bottom}`} />
      ))}
      {numbers.map(({ pixel, y }) => (
        <text x={x(pixel)} y={y} text-anchor="middle">
          {pixel}
        </text>
      ))}
      {lanes.map(({ name, hint, parts }, lane) => (
        <g transform={`translate(0 ${LANE_HEIGHT * (lane + 1) - 4})`}>
          <text y={-2.5}>
            {hint && <title>{`Drives the sensor's ${hint}`}</title>}
            {name}
          </text>
          {parts}
        </g>
      ))}
    </svg>
  );
}

const listOf = (spans: readonly NamedSpan[]): string =>
  spans.map(({ name, from, to }) => `${name} ${from}–${to - 1}`).join(', ') || 'none';

export function LineTiming({ timing }: { timing: TimingView | undefined }): VNode {
  const [turn, setTurn] = useState(0);
  if (!timing)
    return (
      <Panel title="One line">
        <Empty>The chip is stopped.</Empty>
      </Panel>
    );
  const line = timing.lines.at(turn) ?? timing.lines[0];
  return (
    <Panel
      title="One line"
      aside={
        timing.lines.length > 1 && (
          <select
            aria-label="Line of the sequence"
            value={turn}
            onChange={(event) => setTurn(Number(event.currentTarget.value))}
          >
            {timing.lines.map((_, index) => (
              <option value={index}>{`Line ${index + 1} of ${timing.lines.length}`}</option>
            ))}
          </select>
        )
      }
    >
      <Drawing>{(width) => <Diagram line={line} width={width} />}</Drawing>
      <p class="note">
        In pixels, not to scale. The SH interval has {0 - line.from} (
        {withPrefix(-line.from / timing.pixelClockHz, 's', 4)}).
        <br />
        Sensor: {listOf(line.sensor)}.
        <br />
        Chip: {listOf(line.windows)}.
      </p>
    </Panel>
  );
}
