import { type Characterisation, type Figure, PROFILE } from '../result';
import { highest, lowest } from '../statistics';

export const HEADER = [
  'Figure',
  'Conditions',
  'Unit',
  'Min',
  'Typ',
  'Max',
  'Tolerance',
  'Best',
  'Twin',
  'Result',
  'Section',
];

const given = (value: number | undefined): string =>
  value === undefined ? '' : String(Number(value.toPrecision(5)));
const found = (value: number): string =>
  String(Math.abs(value) >= 1000 ? Math.round(value) : Number(value.toPrecision(4)));

function toleranceOf({ tolerance, orLess, conflict }: Figure): string {
  if (tolerance === undefined) return '';
  return `${conflict ? `${given(conflict.expected)} ` : ''}${orLess ? '+' : '±'}${given(tolerance)}`;
}

function spreadOf({ parts }: Figure): string {
  const values = parts.filter((value) => value !== null);
  if (values.length < parts.length) return 'none';
  return [...new Set([lowest(values), highest(values)].map(found))].join(' to ');
}

/** A figure's cells, under `HEADER`. */
export const cellsOf = (figure: Figure): string[] => [
  figure.name,
  figure.conditions,
  figure.unit,
  ...[figure.min, figure.typ, figure.max].map(given),
  toleranceOf(figure),
  given(figure.best),
  spreadOf(figure),
  figure.verdict,
  figure.section,
];

export const conflictsOf = ({ figures }: Characterisation): string[] => [
  ...new Set(figures.flatMap(({ conflict }) => (conflict ? [`${conflict.reason}.`] : []))),
];

export const isOfProfile = ({ section }: Figure): boolean => section === PROFILE;

export function summaryOf({ chip, seeds, ideal, quick, figures }: Characterisation): string {
  const count = (verdict: Figure['verdict'], ofProfile = false): number =>
    figures.filter((figure) => figure.verdict === verdict && isOfProfile(figure) === ofProfile).length;
  const parts = seeds.length > 1 ? `seeds ${seeds[0]} to ${seeds.at(-1)}` : `seed ${seeds[0]}`;
  return [
    `${chip.toUpperCase()}, ${parts}${ideal ? ', ideal' : ''}${quick ? ', quick' : ''}:`,
    `${count('pass')} pass, ${count('fail')} fail, ${count('conflict')} where the datasheet conflicts with itself, ${count('not-judged')} not judged.`,
    `The sensor against its own profile: ${count('pass', true)} pass, ${count('fail', true)} fail, ${count('not-judged', true)} not judged.`,
  ].join(' ');
}

/** One table for all the results. */
export function markdownOf(results: readonly Characterisation[]): string[] {
  const row = (cells: readonly string[]): string =>
    `| ${cells.map((cell) => cell.replace(/[|\\<[*`]/g, '\\$&')).join(' | ')} |`;
  const header = ['Chip', ...HEADER];
  return [
    row(header),
    row(header.map(() => '---')),
    ...results.flatMap(({ chip, figures }) =>
      figures.map((figure) => row([chip.toUpperCase(), ...cellsOf(figure)])),
    ),
  ];
}
