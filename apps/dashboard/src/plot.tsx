import './plot.css';
import type { VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import uPlot from 'uplot';

export interface Trace {
  readonly name: string;
  readonly colour: string;
  readonly values: readonly number[];
  readonly isDashed?: boolean;
}

const COLOURS: Readonly<Record<string, string>> = {
  R: '#ff7b72',
  G: '#56d364',
  B: '#6cb6ff',
  R2: '#ffb49a',
  G2: '#c2e88a',
  B2: '#c3a6ff',
  CH2: '#e3b341',
};
export const colourOf = (input: string): string => COLOURS[input] ?? COLOURS[input[0]] ?? '#5fd4c4';

const AXIS: uPlot.Axis = {
  stroke: '#93a1b1',
  font: '11px monospace',
  grid: { stroke: '#222b36', width: 1 },
  ticks: { show: false },
};

/** Drag across it to zoom, and double-click to go back. Without `top`, the scale follows the data. */
export function Plot(props: {
  xName: string;
  x: readonly number[];
  traces: readonly Trace[];
  height: number;
  top?: number;
}): VNode {
  const { xName, x, traces, height, top } = props;
  const box = useRef<HTMLDivElement>(null);
  const plot = useRef<uPlot | null>(null);
  const data = [x, ...traces.map(({ values }) => values)] as uPlot.AlignedData;
  useEffect(() => {
    const element = box.current as HTMLDivElement;
    const made = new uPlot(
      {
        width: element.clientWidth,
        height,
        scales: { x: { time: false }, y: { range: (_, __, most) => [0, top ?? Math.max(1.1 * most, 1)] } },
        axes: [
          { ...AXIS, size: 24 },
          { ...AXIS, size: 56 },
        ],
        series: [
          { label: xName },
          ...traces.map(({ name, colour, isDashed }) => ({
            label: name,
            stroke: colour,
            width: 1.25,
            dash: isDashed ? [4, 3] : undefined,
            points: { show: false },
          })),
        ],
      },
      data,
      element,
    );
    plot.current = made;
    const observer = new ResizeObserver(
      () => element.clientWidth > 0 && made.setSize({ width: element.clientWidth, height }),
    );
    observer.observe(element);
    return () => {
      observer.disconnect();
      made.destroy();
    };
  }, [traces.map(({ name }) => name).join(), top]);
  useEffect(() => {
    const made = plot.current as uPlot;
    const { min, max } = made.scales.x;
    const [old] = made.data;
    const isZoomed =
      old.length === x.length &&
      old[0] === x[0] &&
      min != null &&
      max != null &&
      (min > old[0] || max < old[old.length - 1]);
    made.setData(data, !isZoomed);
    if (isZoomed) made.setScale('x', { min, max });
  }, [x, traces]);
  return <div class="plot" ref={box} />;
}
