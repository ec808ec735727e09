import { type Section, table } from '@scantwin/html';
import { figuresOf, shownText } from './figures';
import type { MeasuredReport } from './quality';

export const qualitySection = (report: MeasuredReport): Section => ({
  heading: 'Quality',
  parts: [
    table(
      ['Figure', 'Value', 'Meaning'],
      figuresOf(report).map((figure) => [
        figure.name,
        `${shownText(figure, report)} ${figure.unit}`,
        figure.meaning,
      ]),
    ),
  ],
});

/** Each value of a board file, by its dotted key. */
function entriesOf(value: unknown, key: string): [key: string, value: string][] {
  if (typeof value !== 'object' || value === null || Array.isArray(value))
    return value === undefined || value === null
      ? []
      : [[key, typeof value === 'string' ? value : JSON.stringify(value)]];
  return Object.entries(value).flatMap(([name, inner]) => entriesOf(inner, key ? `${key}.${name}` : name));
}

export const boardSection = ({ board, set }: MeasuredReport): Section => ({
  heading: 'The board',
  note: 'All of it, with the keys of a board file.',
  parts: [
    table(
      ['Key', 'Value'],
      [
        ...Object.entries(set).map(([name, code]) => [`${name}, set after calibration`, code]),
        ...entriesOf(board, ''),
      ],
    ),
  ],
});
