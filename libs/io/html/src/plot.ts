import { type Html, markup } from './html';

export interface Series {
  readonly name: string;
  /** By default 0, 1, 2 and so on. */
  readonly x?: ArrayLike<number>;
  readonly y: ArrayLike<number>;
  /** `marked` is a line with its points. */
  readonly style?: 'line' | 'dashed' | 'points' | 'marked';
  readonly colour?: string;
}

export interface Axis {
  readonly label: string;
  readonly log?: boolean;
  /** Values that the axis must reach, whatever the data. */
  readonly includes?: readonly number[];
  /** The axis runs from 0 to exactly this, as the ADC's codes do. */
  readonly fullScale?: number;
  /** What 0, 1, 2 and so on stand for, on an axis that has no numbers. */
  readonly names?: readonly string[];
}

export interface Plot {
  readonly title: string;
  readonly x: Axis;
  readonly y: Axis;
  readonly series: readonly Series[];
}

type Point = readonly [x: number, y: number];

const [WIDTH, HEIGHT] = [560, 300];
const AREA = { left: 62, right: WIDTH - 24, top: 10, bottom: HEIGHT - 42 };
const COLOURS = ['#1f66c1', '#d9730d', '#1a8a4a', '#c22f3e', '#7a4fc4', '#0f8b99', '#6b7280'];

interface Scale {
  readonly ticks: readonly number[];
  readonly place: (value: number) => number;
}

/** A round step that gives about six ticks. */
function stepFor(span: number, min = 0): number {
  const rough = Math.max(span / 6, min);
  const decade = 10 ** Math.floor(Math.log10(rough));
  return decade * ([1, 2, 5].find((factor) => factor * decade >= rough) ?? 10);
}

/** Round ticks, and one at the end. A round one that would crowd the last is left out. */
function ticksUpTo(fullScale: number): number[] {
  const step = stepFor(fullScale, 1);
  return [
    ...Array.from({ length: Math.max(Math.round(fullScale / step), 1) }, (_, n) => n * step),
    fullScale,
  ];
}

function scaleOf(axis: Axis, values: readonly number[], from: number, to: number): Scale {
  const { log, includes = [], fullScale, names } = axis;
  const at = (share: number): number => Number((from + (to - from) * share).toFixed(1));
  if (names) return { ticks: [...names.keys()], place: (value) => at((value + 0.5) / names.length) };
  if (fullScale) return { ticks: ticksUpTo(fullScale), place: (value) => at(value / fullScale) };
  const warp = log ? Math.log10 : (value: number): number => value;
  const all = [...values, ...includes].map(warp).filter(Number.isFinite);
  let min = all.length > 0 ? all.reduce((a, b) => Math.min(a, b)) : 0;
  let max = all.reduce((a, b) => Math.max(a, b), min);
  if (max === min) [min, max] = [min - 1, max + 1];
  const step = stepFor(max - min, log ? 1 : 0);
  const [first, last] = [Math.floor(min / step), Math.ceil(max / step)];
  return {
    ticks: Array.from({ length: last - first + 1 }, (_, n) =>
      log ? 10 ** ((first + n) * step) : (first + n) * step,
    ),
    place: (value) => at((warp(value) / step - first) / (last - first)),
  };
}

function pointsOf({ x, y }: Series, plot: Plot): Point[] {
  const fits = (value: number, { log }: Axis): boolean => Number.isFinite(value) && (!log || value > 0);
  return Array.from(y, (value, n): Point => [x?.[n] ?? n, value]).filter(
    ([a, b]) => fits(a, plot.x) && fits(b, plot.y),
  );
}

/** The lowest and highest point of each column of the plot, so that a long series stays small and keeps its spikes. */
function envelope(points: readonly Point[]): readonly Point[] {
  const group = Math.ceil(points.length / WIDTH);
  if (group <= 2) return points;
  return Array.from({ length: Math.ceil(points.length / group) }, (_, column) => {
    const byHeight = points.slice(column * group, (column + 1) * group).sort((a, b) => a[1] - b[1]);
    return [byHeight[0], byHeight[byHeight.length - 1]].sort((a, b) => a[0] - b[0]);
  }).flat();
}

function tickLabel(value: number): string {
  const size = Math.abs(value);
  return size >= 1e6 || (size > 0 && size < 1e-4)
    ? Number(value.toPrecision(3)).toExponential()
    : String(Number(value.toPrecision(6)));
}

export function plot(given: Plot): Html {
  const points = given.series.map((series) => envelope(pointsOf(series, given)));
  const along = (axis: 0 | 1): number[] => points.flat().map((point) => point[axis]);
  const x = scaleOf(given.x, along(0), AREA.left, AREA.right);
  const y = scaleOf(given.y, along(1), AREA.bottom, AREA.top);
  const colours = given.series.map(({ colour }, index) => colour ?? COLOURS[index % COLOURS.length]);
  const curveOf = (index: number, style: Series['style']): Html => {
    const path = points[index].map(
      ([a, b], n) =>
        `${n === 0 || style === 'points' ? 'M' : 'L'}${x.place(a)} ${y.place(b)}${style === 'points' ? 'h0' : ''}`,
    );
    return markup`<path class="${style}" stroke="${colours[index]}" d="${path.join('')}"/>`;
  };
  const curves = given.series.map(({ style = 'line' }, index) =>
    style === 'marked' ? [curveOf(index, 'line'), curveOf(index, 'points')] : curveOf(index, style),
  );
  const keys = given.series.map(({ name, style = 'line' }, index) =>
    name === ''
      ? ''
      : markup`<span><svg width="18" height="8"><path class="${style}" stroke="${colours[index]}" d="${style === 'points' ? 'M9 4h0' : 'M0 4h18'}"/></svg> ${name}</span>`,
  );
  return markup`<figure><figcaption>${given.title}</figcaption><svg viewBox="0 0 ${WIDTH} ${HEIGHT}" role="img" aria-label="${given.title}">${[
    x.ticks.map(
      (tick) =>
        markup`<path class="grid" d="M${x.place(tick)} ${AREA.top}V${AREA.bottom}"/><text x="${x.place(tick)}" y="${AREA.bottom + 16}">${given.x.names?.[tick] ?? tickLabel(tick)}</text>`,
    ),
    y.ticks.map(
      (tick) =>
        markup`<path class="grid" d="M${AREA.left} ${y.place(tick)}H${AREA.right}"/><text class="end" x="${AREA.left - 6}" y="${y.place(tick) + 4}">${tickLabel(tick)}</text>`,
    ),
    markup`<text x="${(AREA.left + AREA.right) / 2}" y="${HEIGHT - 6}">${given.x.label}</text>`,
    markup`<text transform="translate(12 ${(AREA.top + AREA.bottom) / 2}) rotate(-90)">${given.y.label}</text>`,
    curves,
  ]}</svg><p class="keys">${keys}</p></figure>`;
}
