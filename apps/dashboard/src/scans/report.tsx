import type { Diagnostic } from '@scantwin/api-types';
import type { VNode } from 'preact';
import { Alert, Diagnostics, Empty, type OnPlace, Panel } from '../parts';
import type { Job } from './job';
import { Pictures } from './pictures';
import { LETTERS, type Result, useResults } from './result';
import { figureRows, type Row, settingRows } from './rows';
import { counted } from './words';

/** A board's key may break after a dot. */
const breakable = (key: string): string => key.replaceAll('.', '.\u200b');

/** The verdict of `scan --strict`: an error fails, and a warning does not. */
function Verdict({ letter, list }: { letter: string; list: readonly Diagnostic[] }): VNode {
  const [errors, warnings] = ['error', 'warning'].map((wanted) =>
    list.filter(({ severity }) => severity === wanted),
  );
  const codesOf = (some: readonly Diagnostic[]): string =>
    [...new Set(some.map(({ code }) => code))].join(', ');
  const [tone, word, reason] =
    errors.length > 0
      ? [
          'bad',
          'Fails',
          `${counted(errors.length, 'error')}, so do not trust the picture: ${codesOf(errors)}.`,
        ]
      : warnings.length > 0
        ? ['warn', 'Passes', `No error, and ${counted(warnings.length, 'warning')}: ${codesOf(warnings)}.`]
        : ['good', 'Passes', 'No error and no warning.'];
  return (
    <p class={`verdict ${tone}`} role="status" aria-label={`Verdict ${letter}`.trim()}>
      <b>{letter ? `${letter} ${word.toLowerCase()}` : word}</b> {reason}
    </p>
  );
}

function Table({
  title,
  rows,
  isPair,
  hasFigures = false,
}: {
  title: string;
  rows: readonly Row[];
  isPair: boolean;
  hasFigures?: boolean;
}): VNode {
  const differences = rows.filter(({ differs }) => differs).length;
  return (
    <Panel title={title} aside={isPair && <span class="dim">{counted(differences, 'difference')}</span>}>
      {rows.length === 0 ? (
        <p class="note">This report has none.</p>
      ) : (
        <table class={`scan-table ${hasFigures ? 'numbers' : ''}`}>
          {isPair && (
            <thead>
              <tr>
                <td />
                {[...LETTERS, ...(hasFigures ? ['B − A'] : [])].map((heading) => (
                  <th scope="col">{heading}</th>
                ))}
              </tr>
            </thead>
          )}
          <tbody>
            {rows.map(({ name, hint, unit, cells, differs, change }) => (
              <tr class={differs ? 'differs' : undefined}>
                <th scope="row" title={hint}>
                  {breakable(name)} {unit && <span class="dim">{unit}</span>}
                </th>
                {cells.map((cell) => (
                  <td>{differs ? <mark>{cell}</mark> : cell}</td>
                ))}
                {isPair && hasFigures && <td>{change}</td>}
              </tr>
            ))}
          </tbody>
        </table>
      )}
    </Panel>
  );
}

function Loaded({ results, onPlace }: { results: readonly Result[]; onPlace?: OnPlace }): VNode {
  const isPair = results.length > 1;
  const letters = isPair ? LETTERS : [''];
  return (
    <>
      <div class="abreast">
        {results.map(({ report }, index) => (
          <Verdict letter={letters[index]} list={report.diagnostics} />
        ))}
      </div>
      <Pictures results={results} />
      <div class="abreast">
        {results.map(({ report }, index) => (
          <Panel title={isPair ? `Diagnostics of ${letters[index]}` : 'Diagnostics'}>
            <Diagnostics list={report.diagnostics} onPlace={onPlace} />
          </Panel>
        ))}
      </div>
      <div class="abreast">
        <div class="column">
          <Table title="Quality" rows={figureRows(results, 'quality')} isPair={isPair} hasFigures />
          <Table title="Timing" rows={figureRows(results, 'timing')} isPair={isPair} hasFigures />
        </div>
        <Table title="Settings" rows={settingRows(results)} isPair={isPair} />
      </div>
    </>
  );
}

/** The report of one completed job, or those of two side by side. */
export function Report({ jobs, onPlace }: { jobs: readonly Job[]; onPlace?: OnPlace }): VNode {
  const { results, error } = useResults(jobs);
  if (results) return <Loaded results={results} onPlace={onPlace} />;
  return error ? <Alert text={error} /> : <Empty>Loading…</Empty>;
}
