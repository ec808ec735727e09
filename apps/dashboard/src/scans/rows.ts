import type { FigureView } from '@scantwin/api-types';
import type { Result } from './result';
import { lineCountOf } from './words';

/** One setting or figure, of one scan or of two. */
export interface Row {
  readonly name: string;
  readonly hint?: string;
  readonly unit?: string;
  readonly cells: readonly string[];
  readonly differs: boolean;
  /** The second scan's figure less the first's. */
  readonly change?: string;
}

const ABSENT = '–';
const MAX_SETUP_LINES = 8;
const MAX_LINE_LENGTH = 80;

function shortened(line: string): string {
  if (line.startsWith('restore data ')) return 'restore data (a snapshot)';
  return line.length > MAX_LINE_LENGTH ? `${line.slice(0, MAX_LINE_LENGTH)}…` : line;
}

const rowOf = (name: string, values: readonly (string | number | undefined)[]): Row => ({
  name,
  cells: values.map((value) => (value === undefined || value === '' ? ABSENT : String(value))),
  differs: new Set(values.map((value) => value ?? '')).size > 1,
});

/** Figures differ if they do as they are shown, so that a mark always has a visible cause. */
export function figureRows(results: readonly Result[], group: FigureView['group']): Row[] {
  const byKey = new Map(results.flatMap(({ figures }) => figures.map((figure) => [figure.key, figure])));
  return [...byKey.values()]
    .filter((figure) => figure.group === group)
    .map(({ key, name, meaning, unit, digits }) => {
      const texts = results.map(({ figures }) =>
        figures.find((one) => one.key === key)?.value.toFixed(digits),
      );
      const row = { ...rowOf(name, texts), hint: meaning, unit };
      const change = Number(texts[1]) - Number(texts[0]);
      return change
        ? { ...row, change: `${change > 0 ? '+' : '−'}${Math.abs(change).toFixed(digits)}` }
        : row;
    });
}

/** Every value of a board under its key with dots, as `--vary` writes it. */
function leavesOf(value: unknown, key = ''): [string, string][] {
  if (value === undefined || value === null) return [];
  if (typeof value === 'string') return [[key, value]];
  const isListOfValues = Array.isArray(value) && value.every((item) => typeof item !== 'object');
  if (typeof value !== 'object' || isListOfValues) return [[key, JSON.stringify(value)]];
  return Object.entries(value).flatMap(([name, part]) => leavesOf(part, key ? `${key}.${name}` : name));
}

/** The keys that a board file gave, and those in which two boards differ. */
function boardRows(results: readonly Result[]): Row[] {
  const given = new Map(results.flatMap(({ job }) => leavesOf(job.settings.board)));
  const areWhole = results.every(({ report }) => report.board);
  const boards = results.map(
    ({ job, report }) => new Map(leavesOf(areWhole ? report.board : job.settings.board)),
  );
  return [...new Set(boards.flatMap((board) => [...board.keys()]))]
    .filter((key) => !['version', 'chip', 'preset', 'sensor.name'].includes(key))
    .map((key) =>
      rowOf(
        key,
        boards.map((board) => board.get(key)),
      ),
    )
    .filter(({ name, differs }) => differs || given.has(name));
}

/** Two set-ups show the part of each between the lines that they start and end with alike. */
function setupRow(results: readonly Result[]): Row {
  const texts = results.map(({ job }) => job.settings.setup?.replaceAll('\r', '').trimEnd());
  const row = {
    ...rowOf('Set-up', texts),
    cells: texts.map((text) => (text === undefined ? 'reference firmware' : lineCountOf(text))),
  };
  const [a, b] = texts.map((text) => text?.split('\n'));
  if (!a || !b || !row.differs) return row;
  const shorter = Math.min(a.length, b.length);
  let [head, tail] = [0, 0];
  while (head < shorter && a[head] === b[head]) head++;
  while (head + tail < shorter && a.at(-1 - tail) === b.at(-1 - tail)) tail++;
  const excerpt = (lines: readonly string[]): string[] => {
    const own = lines
      .slice(head, lines.length - tail)
      .map((line, index) => `${head + index + 1}: ${shortened(line)}`);
    return own.length > MAX_SETUP_LINES ? [...own.slice(0, MAX_SETUP_LINES), '…'] : own;
  };
  return { ...row, cells: [a, b].map((lines, index) => [row.cells[index], ...excerpt(lines)].join('\n')) };
}

export function settingRows(results: readonly Result[]): Row[] {
  const row = (name: string, valueOf: (result: Result) => string | number | undefined): Row =>
    rowOf(name, results.map(valueOf));
  return [
    row('Image', ({ job }) => job.settings.name),
    row('Pixels', ({ report }) => `${report.width} × ${report.height}`),
    row('Chip', ({ job }) => job.settings.chip?.toUpperCase()),
    row('Preset', ({ job }) => job.settings.preset),
    row('Sensor', ({ report }) => report.sensor),
    row('Seed', ({ job }) => job.settings.seed),
    row('Ideal', ({ job }) => (job.settings.ideal ? 'yes' : 'no')),
    row('Resolution', ({ job }) => job.settings.dpi && `${job.settings.dpi} dpi`),
    setupRow(results),
    row('Radix', ({ job }) => job.settings.radix),
    row('Bits in a word', ({ job }) => job.settings.wordBits),
    row('Faults', ({ job }) => job.settings.faults?.join('\n')),
    row('Fixed fields', ({ job }) => job.settings.set?.join('\n')),
    ...boardRows(results),
  ].filter(({ cells }) => cells.some((cell) => cell !== ABSENT));
}
