import path from 'node:path';
import { isHostMistake, messageOf } from '@scantwin/diagnostics';
import {
  type Figure,
  figuresOf,
  type MeasuredReport,
  shownText,
  shownValue,
  storedValue,
} from '@scantwin/driver';
import {
  type Content,
  cropOf,
  type Focus,
  type Html,
  link,
  page,
  picture,
  plot,
  table,
} from '@scantwin/html';
import { columns } from '../../output';
import { writeFiles } from '../write-files';
import { labelOf, type RunSettings, textOf, type Values } from './plan';

/** One scan of a sweep. A run has either a report or an error. */
export interface Run {
  readonly values: Values;
  /** Inside the sweep's folder. */
  readonly folder: string;
  report?: MeasuredReport;
  error?: unknown;
}

/** A run that was not refused. */
export interface Task {
  readonly run: Run;
  readonly settings: RunSettings;
}

const keysOf = (runs: readonly Run[]): string[] => Object.keys(runs[0].values);
const valuesOf = ({ values }: Run): string[] => Object.values(values).map(textOf);
const figuresIn = (runs: readonly Run[]): Figure[] =>
  figuresOf(...runs.flatMap(({ report }) => report ?? []));

/** Why a run has no picture, or a picture that is not to be trusted. */
const problemOf = ({ report, error }: Run): string =>
  report
    ? [...new Set(report.diagnostics.filter(isHostMistake).map(({ code }) => code))].join(', ')
    : messageOf(error);

export const sweepJson = (runs: readonly Run[]): object => ({
  version: 1,
  runs: runs.map(({ values, folder, report, error }) => {
    if (!report) return { values, quality: null, timing: null, error: messageOf(error) };
    const { quality, timing, rawSha256, diagnostics } = report;
    return { values, quality, timing, folder, rawSha256, diagnostics };
  }),
});

function sweepCsv(runs: readonly Run[]): string {
  const figures = figuresIn(runs);
  const rows = runs.map((run) => [
    ...valuesOf(run),
    ...figures.map((figure) => String((run.report && storedValue(figure, run.report)) ?? '')),
    problemOf(run),
  ]);
  const quoted = (cell: string): string => (/[",\r\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell);
  const header = [...keysOf(runs), ...figures.map(({ key }) => key), 'errors'];
  return [header, ...rows].map((row) => `${row.map(quoted).join(',')}\n`).join('');
}

const headingOf = ({ name, unit }: Figure): string => `${name} (${unit})`;
const cellsOf = ({ report }: Run, figures: readonly Figure[]): string[] =>
  figures.map((figure) => (report ? shownText(figure, report) : ''));

export function sweepLines(runs: readonly Run[]): string[] {
  const keys = ['psnrDb', 'snrDb', 'clippedShare', 'saturatedShare', 'pageSeconds'];
  const figures = figuresIn(runs).filter(({ key }) => keys.includes(key));
  return columns([
    ['Run', ...keysOf(runs), ...figures.map(headingOf), 'Errors'],
    ...runs.map((run, n) => [
      String(n + 1),
      ...valuesOf(run),
      ...cellsOf(run, figures),
      run.report ? problemOf(run) : 'failed',
    ]),
  ]);
}

/** The key with the most values goes along the axis, and each combination of the others is a curve. */
function plotOf(figure: Figure, runs: readonly Run[]): Html {
  const textsOf = (key: string): string[] => [...new Set(runs.map(({ values }) => textOf(values[key])))];
  const key = keysOf(runs).reduce((best, other) =>
    textsOf(other).length > textsOf(best).length ? other : best,
  );
  const names = runs.every(({ values }) => typeof values[key] === 'number') ? undefined : textsOf(key);
  const placeOf = ({ values }: Run): number => names?.indexOf(textOf(values[key])) ?? (values[key] as number);
  const curveOf = ({ values }: Run): string =>
    labelOf(Object.fromEntries(Object.entries(values).filter(([name]) => name !== key)));
  return plot({
    title: figure.name,
    x: { label: key, names },
    y: { label: figure.unit, includes: figure.unit === 'dB' ? [] : [0] },
    series: [...new Set(runs.map(curveOf))].map((name) => {
      const members = runs.filter((run) => curveOf(run) === name).sort((a, b) => placeOf(a) - placeOf(b));
      const y = members.map(({ report }) => (report && shownValue(figure, report)) ?? NaN);
      return { name, x: members.map(placeOf), y, style: names ? 'points' : 'marked' };
    }),
  });
}

async function sweepHtml(runs: readonly Run[], source: string, out: string, focus?: Focus): Promise<string> {
  const figures = figuresIn(runs);
  const crops: Html[] = [];
  for (const [n, { report, folder, values }] of runs.entries())
    if (report)
      crops.push(
        picture(
          `${n + 1}: ${labelOf(values)}`,
          await cropOf(path.join(out, folder, 'scan.png'), focus),
          'crop',
        ),
      );
  const rows = runs.map((run, n): Content[] => [
    run.report ? link(String(n + 1), `${run.folder}/report.html`) : n + 1,
    ...valuesOf(run),
    problemOf(run),
    ...cellsOf(run, figures),
  ]);
  return page({
    title: `${source}, with ${keysOf(runs).join(' and ')} varied`,
    summary: `${crops.length} of ${runs.length} runs gave a picture. A run's number leads to its own report.`,
    sections: [
      {
        heading: 'Runs',
        parts: [table(['Run', ...keysOf(runs), 'Errors', ...figures.map(headingOf)], rows, 'wide')],
      },
      {
        heading: 'Crops',
        note: 'The same part of each corrected picture, enlarged.',
        parts: crops,
        isDense: true,
      },
      { heading: 'Figures', parts: figures.map((figure) => plotOf(figure, runs)) },
    ],
  });
}

/** `sweep.json` comes last, so a folder that has it has the rest. */
export async function writeSweep(
  runs: readonly Run[],
  source: string,
  out: string,
  focus?: Focus,
): Promise<void> {
  await writeFiles(out, {
    'sweep.html': await sweepHtml(runs, source, out, focus),
    'sweep.csv': sweepCsv(runs),
    'sweep.json': `${JSON.stringify(sweepJson(runs), null, 2)}\n`,
  });
}
