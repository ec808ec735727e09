import type { Reading, Statistics } from '@scantwin/api-types';
import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { call, queryOf } from '../api';
import { Empty, Panel } from '../parts';
import { colourOf, Plot } from '../plot';
import type { Zoom } from '../plot-zoom';

const NO_LINES = 'No lines come. The diagnostics say why.';
const COLUMNS = [
  ['mean', 'Mean', 1, 'Of the pixels in view'],
  ['sigma', 'Sigma', 2, 'The standard deviation of all their codes'],
  ['minimum', 'Min', 0, 'The lowest code'],
  ['maximum', 'Max', 0, 'The highest code'],
  [
    'noise',
    'Noise',
    2,
    "The standard deviation of each pixel from line to line, which leaves out the line's shape",
  ],
] as const;

/** Of the pixels in view. A failure shows as no figures: the readings report its cause. */
function useStatistics(route: string, reading: Reading, { x }: Zoom): Statistics | undefined {
  const [statistics, setStatistics] = useState<Statistics | undefined>(undefined);
  const query = queryOf(x ? { from: Math.ceil(x[0]), to: Math.floor(x[1]) + 1 } : {});
  useEffect(() => {
    const isOutdated = new AbortController();
    call<Statistics>(`${route}/statistics?${query}`, 'GET', undefined, isOutdated.signal).then(
      setStatistics,
      () => isOutdated.signal.aborted || setStatistics(undefined),
    );
    return () => isOutdated.abort();
  }, [reading, query]);
  return statistics;
}

function Histogram({
  statistics,
  off,
}: {
  statistics: Statistics | undefined;
  off: readonly string[];
}): VNode {
  const [isLog, setIsLog] = useState(true);
  const { firstCode = 0, binCodes = 1, inputs = [] } = statistics ?? {};
  // An empty bin on each side closes the outline.
  const traces = inputs
    .filter(({ name }) => !off.includes(name))
    .map(({ name, histogram }) => ({ name, colour: colourOf(name), values: [0, ...histogram, 0, 0] }));
  return (
    <Panel
      title="Histogram"
      aside={
        <div class="bar">
          <span class="dim">{binCodes === 1 ? '1 code' : `${binCodes} codes`} a bin</span>
          <label>
            <input
              type="checkbox"
              checked={isLog}
              onChange={(event) => setIsLog(event.currentTarget.checked)}
            />
            Logarithmic
          </label>
        </div>
      }
    >
      {traces.length > 0 ? (
        <Plot
          // A zoom is forgotten, since a logarithmic axis cannot reach 0.
          key={isLog}
          xName="code"
          x={traces[0].values.map((_, bin) => firstCode + (bin - 1) * binCodes)}
          traces={traces}
          height={170}
          kind={isLog ? 'log-counts' : 'counts'}
        />
      ) : (
        <Empty>No codes are in view.</Empty>
      )}
    </Panel>
  );
}

/** The last line, and the figures and histogram of the part of it that is in view. `children` stand beside the histogram. */
export function Signal(props: { route: string; reading: Reading; children: ComponentChildren }): VNode {
  const { route, reading } = props;
  const { inputs } = reading;
  const [zoom, setZoom] = useState<Zoom>({});
  const [off, setOff] = useState<readonly string[]>([]);
  const statistics = useStatistics(route, reading, zoom);
  const pixels = Math.max(0, ...inputs.map(({ codes }) => codes.length));
  const parts = (reading.timing?.lines[0].sensor ?? [])
    .filter(({ name }) => name !== 'dummy')
    .map(({ name, from, to }) => ({ name, x: [Math.max(from, 0), Math.min(to, pixels) - 1] as const }))
    .filter(({ x }) => x[1] > x[0]);
  const [first, last] = zoom.x ? [Math.ceil(zoom.x[0]), Math.floor(zoom.x[1])] : [0, pixels - 1];
  return (
    <>
      <Panel
        title="Line profile"
        aside={
          <div class="bar tight">
            <button aria-pressed={!zoom.x} onClick={() => setZoom({})}>
              Whole line
            </button>
            {parts.map(({ name, x }) => (
              <button aria-pressed={String(zoom.x) === String(x)} onClick={() => setZoom({ x })}>
                {name === 'black' ? 'Black pixels' : 'Active pixels'}
              </button>
            ))}
          </div>
        }
      >
        {pixels === 0 ? (
          <Empty>{NO_LINES}</Empty>
        ) : (
          <div class="profile">
            <Plot
              xName="pixel"
              x={Array.from({ length: pixels }, (_, pixel) => pixel)}
              traces={inputs
                .filter(({ name }) => !off.includes(name))
                .map(({ name, codes }) => ({ name, colour: colourOf(name), values: codes }))}
              height={200}
              zoom={zoom}
              onZoom={setZoom}
            />
            <table class="figures" aria-label="Statistics">
              <caption class="dim">{`Codes of pixels ${first} to ${last}, over ${statistics?.lines ?? 0} lines`}</caption>
              <thead>
                <tr>
                  <th scope="col">Input</th>
                  {COLUMNS.map(([, heading, , meaning]) => (
                    <th scope="col" title={meaning}>
                      {heading}
                    </th>
                  ))}
                </tr>
              </thead>
              <tbody>
                {inputs.map(({ name }) => (
                  <tr key={name} class={off.includes(name) ? 'dim' : undefined}>
                    <th scope="row">
                      <label style={{ color: colourOf(name), accentColor: colourOf(name) }}>
                        <input
                          type="checkbox"
                          checked={!off.includes(name)}
                          onChange={() =>
                            setOff(off.includes(name) ? off.filter((each) => each !== name) : [...off, name])
                          }
                        />
                        {name}
                      </label>
                    </th>
                    {COLUMNS.map(([key, , digits]) => (
                      <td>
                        {statistics?.inputs.find((input) => input.name === name)?.[key]?.toFixed(digits) ??
                          '–'}
                      </td>
                    ))}
                  </tr>
                ))}
              </tbody>
            </table>
          </div>
        )}
      </Panel>
      <div class="pair">
        {props.children}
        <Histogram statistics={statistics} off={off} />
      </div>
    </>
  );
}
