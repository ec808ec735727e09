import { formatDiagnostic } from '@scantwin/diagnostics';
import { RUINED } from './page';
import type { Mutant, TrialResult } from './trial';

/** Of each chip's mutants that ruin the picture, this share must be errors. */
const TARGET_SHARE = 0.98;

type Results = readonly TrialResult[];

const chipsOf = (results: Results): [string, Mutant[]][] =>
  [...new Set(results.map(({ chip }) => chip))].map((chip) => [
    chip,
    results.filter((result) => result.chip === chip).flatMap(({ mutants }) => mutants),
  ]);

const having = (
  mutants: readonly Mutant[],
  picture: Mutant['picture'],
  verdict?: Mutant['verdict'],
): Mutant[] =>
  mutants.filter((mutant) => mutant.picture === picture && mutant.verdict === (verdict ?? mutant.verdict));

export const isMiss = ({ picture, verdict }: Mutant): boolean => picture === 'ruined' && verdict !== 'error';
export const isStrict = ({ picture, verdict }: Mutant): boolean => picture === 'good' && verdict === 'error';

export const formatMutant = ({ name, summary, psnrDb, verdict, codes }: Mutant): string =>
  `${name}  ${summary}: ${psnrDb.toFixed(1)} dB, ${[verdict, ...codes].join(' ')}`;

export function countsTable(results: Results): string[] {
  const head = [
    'Chip',
    'Mutants',
    'Ruined',
    'errors',
    'warnings only',
    'silent',
    'Degraded',
    'errors',
    'Good',
    'errors',
  ];
  const rows = chipsOf(results).map(([chip, mutants]) => {
    const count = (picture: Mutant['picture'], verdict?: Mutant['verdict']): number =>
      having(mutants, picture, verdict).length;
    const caught = count('ruined', 'error');
    return [
      chip,
      mutants.length,
      count('ruined'),
      caught === 0 ? 0 : `${caught} (${((100 * caught) / count('ruined')).toFixed(1)} %)`,
      count('ruined', 'warning'),
      count('ruined', 'silent'),
      count('degraded'),
      count('degraded', 'error'),
      count('good'),
      count('good', 'error'),
    ].map(String);
  });
  const widths = head.map((_, column) => Math.max(...[head, ...rows].map((row) => row[column].length)));
  return [head, ...rows].map((row) => row.map((cell, column) => cell.padStart(widths[column])).join('  '));
}

/** For each chip, the errors that good pictures drew. A mutant counts under its first code. */
export const strictCodes = (results: Results): string[] =>
  chipsOf(results).map(([chip, mutants]) => {
    const counts = new Map<string, number>();
    for (const { codes } of mutants.filter(isStrict)) counts.set(codes[0], (counts.get(codes[0]) ?? 0) + 1);
    const words = [...counts].sort(([, a], [, b]) => b - a).map(([code, count]) => `${code} ${count}`);
    return `${chip}: ${words.join(', ') || 'none'}`;
  });

/** Where the results fall short of the target. */
export function shortfalls(results: Results): string[] {
  const ofFirmware = results.flatMap(({ chip, preset, unmutated: { psnrDb, diagnostics } }) =>
    [
      ...diagnostics.map(formatDiagnostic),
      ...(psnrDb < RUINED.underDb ? [`the picture has only ${psnrDb.toFixed(1)} dB`] : []),
    ].map((problem) => `${chip}/${preset}, unmutated: ${problem}`),
  );
  const ofMutants = chipsOf(results).flatMap(([chip, mutants]) => {
    const [ruined, missed] = [having(mutants, 'ruined').length, mutants.filter(isMiss).length];
    const silent = having(mutants, 'ruined', 'silent').length;
    return silent > 0 || ruined - missed < TARGET_SHARE * ruined
      ? [`${chip}: of ${ruined} ruined pictures, ${missed} drew no error, and ${silent} of those no warning`]
      : [];
  });
  return [...ofFirmware, ...ofMutants];
}
