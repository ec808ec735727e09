import type { Diagnostic, PixelView } from '@scantwin/api-types';
import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { call, messageOf, queryOf } from '../api';
import { Alert, Diagnostics, Empty } from '../parts';
import { Pane, PANE_HEIGHT, PANE_WIDTH, type Point, type Window } from './pane';

interface Report {
  readonly width: number;
  readonly height: number;
  readonly sensor: string;
  readonly diagnostics: readonly Diagnostic[];
}

const MAX_ZOOM = 64;
const LAYERS = [
  ['page', 'Page, sRGB'],
  ['raw', 'Raw, ADC codes'],
  ['corrected', 'Corrected, sRGB'],
] as const;
const ARROWS: Readonly<Record<string, readonly [number, number] | undefined>> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};
const within = (value: number, least: number, most: number): number => Math.min(Math.max(value, least), most);

function Panes({ id, report }: { id: string; report: Report }): VNode {
  const { width, height } = report;
  const fit: Window = {
    x: width / 2,
    y: height / 2,
    zoom: Math.min(PANE_WIDTH / width, PANE_HEIGHT / height, MAX_ZOOM),
  };
  const inside = ({ x, y }: Point): Point => ({
    x: within(Math.floor(x), 0, width - 1),
    y: within(Math.floor(y), 0, height - 1),
  });
  const [view, setView] = useState(fit);
  const [cursor, setCursor] = useState(inside(fit));
  const [pixel, setPixel] = useState<(PixelView & Point) | undefined>(undefined);
  const [error, setError] = useState('');

  useEffect(() => {
    let isWanted = true;
    const load = async (): Promise<void> => {
      const values = await call<PixelView>(`jobs/${id}/pixel?${queryOf(cursor)}`);
      if (!isWanted) return;
      setPixel({ ...values, ...cursor });
      setError('');
    };
    const timer = setTimeout(() => void load().catch((failure: unknown) => setError(messageOf(failure))), 30);
    return () => {
      isWanted = false;
      clearTimeout(timer);
    };
  }, [cursor.x, cursor.y]);

  const pan = (by: Point): void =>
    setView((old) => ({ ...old, x: within(old.x + by.x, 0, width), y: within(old.y + by.y, 0, height) }));
  /** The cursor stays where it is on the screen. */
  const zoomBy = (factor: number): void =>
    setView((old) => {
      const zoom = within(old.zoom * factor, Math.min(fit.zoom, 1), MAX_ZOOM);
      const toward = (from: number, point: number, most: number): number =>
        within(point + 0.5 + ((from - point - 0.5) * old.zoom) / zoom, 0, most);
      return { zoom, x: toward(old.x, cursor.x, width), y: toward(old.y, cursor.y, height) };
    });
  const onKey = (event: KeyboardEvent): void => {
    const arrow = ARROWS[event.key];
    const stride = event.shiftKey ? Math.ceil(40 / view.zoom) : 1;
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (arrow) {
      const next = inside({ x: cursor.x + arrow[0] * stride, y: cursor.y + arrow[1] * stride });
      const isOut =
        Math.abs(next.x - view.x) * view.zoom > PANE_WIDTH / 2 ||
        Math.abs(next.y - view.y) * view.zoom > PANE_HEIGHT / 2;
      setCursor(next);
      if (isOut) setView({ ...view, ...next });
    } else if (event.key === '+' || event.key === '=') zoomBy(2);
    else if (event.key === '-') zoomBy(0.5);
    else if (event.key === '0') setView(fit);
    else return;
    event.preventDefault();
  };

  return (
    <>
      <div class="bar">
        <button aria-label="Zoom out" onClick={() => zoomBy(0.5)}>
          −
        </button>
        <button aria-label="Zoom in" onClick={() => zoomBy(2)}>
          +
        </button>
        <button onClick={() => setView(fit)}>Fit</button>
        <output aria-label="Zoom">{(100 * view.zoom).toFixed(0)} %</output>
        <output aria-label="Point">{pixel && `at x ${pixel.x}, y ${pixel.y}`}</output>
        <span class="dim end">
          {width} × {height} · {report.sensor}
        </span>
      </div>
      <Alert text={error} />
      <div class="panes">
        {LAYERS.map(([layer, title]) => (
          <figure key={layer}>
            <figcaption>{title}</figcaption>
            <Pane
              id={id}
              layer={layer}
              size={report}
              view={view}
              cursor={cursor}
              onPoint={(point) => setCursor(inside(point))}
              onPan={pan}
              onZoom={zoomBy}
              onKey={onKey}
              onError={setError}
            />
            <output class="figure" aria-label={`${layer} values`}>
              {(layer === 'raw' ? pixel?.raw.map(({ code }) => code) : pixel?.[layer])?.join(' ')}
            </output>
            {layer === 'raw' && pixel && (
              <span class="dim">
                raw.tiff column {pixel.raw[0].column}, row {pixel.raw.map(({ row }) => row).join(' ')}
              </span>
            )}
          </figure>
        ))}
      </div>
      <p class="note">
        Drag to pan, and scroll to zoom. In a picture, arrows move the cursor (with Shift, faster); + − 0
        zoom.
      </p>
      <h3>Diagnostics</h3>
      <Diagnostics list={report.diagnostics} />
    </>
  );
}

export function Compare({ id }: { id: string }): VNode {
  const [report, setReport] = useState<Report | undefined>(undefined);
  const [error, setError] = useState('');
  useEffect(() => {
    call<Report>(`jobs/${id}/files/report.json`).then(setReport, (failure: unknown) =>
      setError(messageOf(failure)),
    );
  }, [id]);
  if (error) return <Alert text={error} />;
  return report ? <Panes id={id} report={report} /> : <Empty>Loading…</Empty>;
}
