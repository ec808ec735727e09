import { badge, type Html, page, plot, type Section, table } from '@scantwin/html';
import { boundsOf } from '../judge';
import type { Characterisation, Figure } from '../result';
import { cellsOf, conflictsOf, HEADER, isOfProfile, summaryOf } from './table';

const TONES = { pass: 'good', fail: 'bad', conflict: 'warn', 'not-judged': 'plain' } as const;

const tableOf = (figures: readonly Figure[]): Html =>
  table(
    HEADER,
    figures.map((figure) =>
      cellsOf(figure).map((cell, column) =>
        HEADER[column] === 'Result' ? badge(cell, TONES[figure.verdict]) : cell,
      ),
    ),
  );

function spreadPlot(figure: Figure, seeds: readonly number[]): Html {
  const x = seeds.map((_, part) => part + 1);
  const bounds = boundsOf(figure).filter(Number.isFinite);
  return plot({
    title: `${figure.name}: ${figure.conditions}`,
    x: { label: 'part' },
    y: { label: figure.unit },
    series: [
      { name: 'measured', x, y: figure.parts.map((value) => value ?? NaN), style: 'points' },
      ...bounds.map((bound, n) => ({
        name: n === 0 ? 'limit' : '',
        x,
        y: x.map(() => bound),
        style: 'dashed' as const,
        colour: '#c22f3e',
      })),
    ],
  });
}

export function pageOf(result: Characterisation): string {
  const { chip, figures, curves, seeds, passed } = result;
  const failed = figures.filter(({ verdict }) => verdict === 'fail');
  const varied = figures.filter(({ parts, verdict }) => verdict !== 'not-judged' && new Set(parts).size > 1);
  const sections: Section[] = [
    { heading: 'Failures', parts: failed.length > 0 ? [tableOf(failed)] : [] },
    {
      heading: 'Datasheet against twin',
      note: [
        'A part must be inside Min and Max, within the tolerance of Typ where one is given, and no better than Best.',
        ...conflictsOf(result),
      ].join(' '),
      parts: [tableOf(figures.filter((figure) => !isOfProfile(figure)))],
    },
    {
      heading: 'Sensor against its profile',
      note: "These show that the sensor's model does what its profile says. No datasheet has a part in them.",
      parts: [tableOf(figures.filter(isOfProfile))],
    },
    {
      heading: 'Curves',
      note: `Of seed ${seeds[0]}.`,
      parts: curves.map(({ title, xLabel, xFullScale, yLabel, series }) =>
        plot({ title, x: { label: xLabel, fullScale: xFullScale }, y: { label: yLabel }, series }),
      ),
    },
    { heading: 'Spread against the limits', parts: varied.map((figure) => spreadPlot(figure, seeds)) },
  ];
  return page({
    title: `${chip.toUpperCase()} characterisation`,
    summary: [badge(passed ? 'pass' : 'fail', passed ? 'good' : 'bad'), ' ', summaryOf(result)],
    sections: sections.filter(({ parts }) => parts.length > 0),
  });
}
