import './plot.css';
import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import uPlot from 'uplot';
import { amongValues, isDrawable, KEY_MOVES, moved, type Range, type Zoom } from './plot-zoom';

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

/** A slave's input, such as `1.R`, has the colour of a second output. */
export function colourOf(input: string): string {
  const name = input.replace(/^\d\.(.*)/, '$12');
  return COLOURS[name] ?? COLOURS[name[0]] ?? '#5fd4c4';
}

const AXIS: uPlot.Axis = {
  stroke: '#93a1b1',
  font: '11px monospace',
  grid: { stroke: '#222b36', width: 1 },
  ticks: { show: false },
  values: (_, splits: (number | null)[]) =>
    splits.map((value) => (value === null ? '' : Number(value.toPrecision(8)))),
};
/** A drag that is shorter along an axis leaves that axis alone. */
const MIN_DRAG_PIXELS = 12;
const LOG_FLOOR = 0.5;
const BUTTONS = [
  ['+', 'X+', 'Zoom in along x'],
  ['-', 'X−', 'Zoom out along x'],
  ['PageUp', 'Y+', 'Zoom in along y'],
  ['PageDown', 'Y−', 'Zoom out along y'],
  ['0', 'Fit', 'Fit the data'],
] as const;

interface Props {
  readonly xName: string;
  readonly x: readonly number[];
  readonly traces: readonly Trace[];
  readonly height: number;
  /** `counts` are drawn as steps from 0, and `log-counts` so on a logarithmic axis. */
  readonly kind?: 'levels' | 'from-zero' | 'counts' | 'log-counts';
  /** For an owner that follows the zoom, or sets it. */
  readonly zoom?: Zoom;
  readonly onZoom?: (zoom: Zoom) => void;
}

function fitted(kind: Props['kind'], least: number | null, most: number | null): Range {
  if (least === null || most === null) return [LOG_FLOOR, 1];
  if (kind === 'log-counts') return [LOG_FLOOR, 2 * Math.max(most, 1)];
  if (kind !== 'levels') return [0, Math.max(1.1 * most, 1)];
  const margin = Math.max(0.06 * (most - least), 1);
  return [least - margin, most + margin];
}

function draggedOver(plot: uPlot): Zoom {
  const { left, top, width, height } = plot.select;
  const isPart = (length: number, whole: number): boolean => length >= MIN_DRAG_PIXELS && length < whole - 1;
  return {
    ...(isPart(width, plot.over.clientWidth) && {
      x: [plot.posToVal(left, 'x'), plot.posToVal(left + width, 'x')],
    }),
    ...(isPart(height, plot.over.clientHeight) && {
      y: [plot.posToVal(top + height, 'y'), plot.posToVal(top, 'y')],
    }),
  };
}

/** Each axis fits the data in view, until a drag, a key or a button zooms it. */
export function Plot(props: Props): VNode {
  const { xName, x, traces, height, kind = 'levels' } = props;
  const [ownZoom, setOwnZoom] = useState<Zoom>({});
  const { zoom = ownZoom, onZoom = setOwnZoom } = props;
  const box = useRef<HTMLDivElement>(null);
  const plot = useRef<uPlot | null>(null);
  const isLog = kind === 'log-counts';
  const change = (part: Zoom): void =>
    onZoom({
      x: part.x ? amongValues(part.x, x) : zoom.x,
      y: part.y && isDrawable(part.y, isLog) ? part.y : zoom.y,
    });
  const latest = useRef({ zoom, change });
  latest.current = { zoom, change };
  const data = [x, ...traces.map(({ values }) => values)] as uPlot.AlignedData;

  useEffect(() => {
    const element = box.current as HTMLDivElement;
    const made = new uPlot(
      {
        width: element.clientWidth,
        height,
        cursor: {
          drag: { x: true, y: true, uni: MIN_DRAG_PIXELS, setScale: false },
          bind: { dblclick: () => null },
        },
        scales: {
          x: { time: false, range: (_, least, most) => [...(latest.current.zoom.x ?? [least, most])] },
          y: {
            distr: isLog ? 3 : 1,
            range: (_, least, most) => [...(latest.current.zoom.y ?? fitted(kind, least, most))],
          },
        },
        axes: [
          { ...AXIS, size: 24, space: 60 },
          { ...AXIS, size: 50 },
        ],
        series: [
          { label: xName },
          ...traces.map(({ name, colour, isDashed }) => ({
            label: name,
            stroke: colour,
            width: 1.25,
            dash: isDashed ? [4, 3] : undefined,
            points: { show: false },
            ...(kind.endsWith('counts') && {
              paths: uPlot.paths.stepped?.({ align: 1 }),
              fill: `${colour}22`,
            }),
          })),
        ],
        hooks: {
          setSelect: [
            (self) => {
              latest.current.change(draggedOver(self));
              self.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
            },
          ],
        },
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
  }, [traces.map(({ name }) => name).join(), kind]);
  useEffect(() => plot.current?.setData(data), [x, traces, zoom]);

  /** False for a key that means nothing here. */
  const press = (key: string): boolean => {
    const move = KEY_MOVES[key];
    if (key === '0') onZoom({});
    if (!move) return key === '0';
    const { min, max } = (plot.current as uPlot).scales[move.axis];
    const shown = zoom[move.axis] ?? [min ?? 0, max ?? 1];
    change({ [move.axis]: moved(shown, move.ends, isLog && move.axis === 'y') });
    return true;
  };
  return (
    <div class="plot">
      <div
        ref={box}
        tabIndex={0}
        role="group"
        aria-label={`Plot by ${xName}. Plus and minus zoom x, Page Up and Page Down zoom y, arrows pan, and 0 fits`}
        onKeyDown={(event) =>
          !event.ctrlKey && !event.metaKey && !event.altKey && press(event.key) && event.preventDefault()
        }
        onDblClick={() => onZoom({})}
      />
      <div class="plot-tools">
        {BUTTONS.map(([key, text, title]) => (
          <button
            tabIndex={-1}
            title={title}
            class={key === '0' && (zoom.x ?? zoom.y) ? 'zoomed' : undefined}
            onClick={() => press(key)}
          >
            {text}
          </button>
        ))}
      </div>
    </div>
  );
}
