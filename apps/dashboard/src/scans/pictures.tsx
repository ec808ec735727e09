import type { Layer, PixelView } from '@scantwin/api-types';
import type { VNode } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { call, queryOf } from '../api';
import { useWidth } from '../hooks';
import { Alert, Panel } from '../parts';
import { outlineOf } from './job';
import { Pane } from './pane';
import { LETTERS, type Result } from './result';
import { useSettled } from './settled';
import { clamp, pixelAt, type Size, useZoom } from './zoom';

const LAYERS: Readonly<Record<Layer, string>> = {
  page: 'Page, sRGB',
  raw: 'Raw, ADC codes',
  corrected: 'Corrected, sRGB',
};
const ALL_LAYERS = Object.keys(LAYERS) as Layer[];

const GAP_PIXELS = 8;
/** Panes that would be narrower go one under another, and are then low enough for two to show on a phone. */
const MIN_PANE_WIDTH = 200;
const PANE_HEIGHTS = { min: 160, abreast: 520, stacked: 260 };

function layOut(rowWidth: number, panes: number, page: Size): Size & { isStacked: boolean } {
  const share = (rowWidth - GAP_PIXELS * (panes - 1)) / panes;
  const isStacked = share < MIN_PANE_WIDTH;
  const width = Math.max(Math.floor(isStacked ? rowWidth : share), 1);
  const max = isStacked ? PANE_HEIGHTS.stacked : PANE_HEIGHTS.abreast;
  return {
    width,
    height: clamp(Math.ceil((width * page.height) / page.width), PANE_HEIGHTS.min, max),
    isStacked,
  };
}

function Values({
  label,
  layer,
  pixel,
}: {
  label: string;
  layer: Layer;
  pixel: PixelView | undefined;
}): VNode {
  return (
    <p class="values">
      <output aria-label={`${label} values`}>
        {(layer === 'raw' ? pixel?.raw.map(({ code }) => code) : pixel?.[layer])?.join(' ')}
      </output>
      {layer === 'raw' && pixel && (
        <span class="dim">
          raw.tiff column {pixel.raw[0].column}, row {pixel.raw.map(({ row }) => row).join(' ')}
        </span>
      )}
    </p>
  );
}

/** One scan's three layers, or one layer of two scans, with one zoom and one cursor. */
export function Pictures({ results }: { results: readonly Result[] }): VNode {
  const row = useRef<HTMLDivElement>(null);
  const [pairLayer, setPairLayer] = useState<Layer>('corrected');
  const [error, setError] = useState('');
  const isPair = results.length > 1;
  const panes = isPair
    ? LETTERS.map((letter, scan) => ({
        scan,
        layer: pairLayer,
        label: letter,
        title: `${letter} · ${results[scan].job.settings.name} · ${outlineOf(results[scan].job)}`,
      }))
    : ALL_LAYERS.map((layer) => ({ scan: 0, layer, label: layer, title: LAYERS[layer] }));
  // The view is in the first scan's pixels. The second is drawn as wide, so that two resolutions line up.
  const { width } = results[0].report;
  const scales = results.map(({ report }) => report.width / width);
  const page = {
    width,
    height: Math.ceil(Math.max(...results.map(({ report }, scan) => report.height / scales[scan]))),
  };
  const rowWidth = useWidth(row);
  const size = layOut(rowWidth, panes.length, page);
  const shared = useZoom(page, size);
  const { cursor } = shared;
  const pixels = useSettled(
    () =>
      Promise.all(
        results.map(async ({ job, report }, scan) => {
          const at = { x: (cursor.x + 0.5) * scales[scan], y: (cursor.y + 0.5) * scales[scan] };
          if (at.y >= report.height) return undefined;
          return call<PixelView>(`jobs/${job.id}/pixel?${queryOf(pixelAt(at, report))}`);
        }),
      ),
    [cursor.x, cursor.y],
    setError,
  );

  const controls = (
    <div class="bar">
      {isPair && (
        <select
          aria-label="Layer"
          value={pairLayer}
          onChange={(event) => setPairLayer(event.currentTarget.value as Layer)}
        >
          {ALL_LAYERS.map((layer) => (
            <option value={layer}>{LAYERS[layer]}</option>
          ))}
        </select>
      )}
      <output aria-label="Point">
        x {cursor.x}, y {cursor.y}
      </output>
      <span class="zoom-buttons">
        <button aria-label="Zoom out" onClick={() => shared.zoomBy(0.5)}>
          −
        </button>
        <output aria-label="Zoom">{(100 * shared.view.zoom).toFixed(0)} %</output>
        <button aria-label="Zoom in" onClick={() => shared.zoomBy(2)}>
          +
        </button>
        <button onClick={shared.fit}>Fit</button>
      </span>
    </div>
  );
  return (
    <Panel title="Pictures" aside={controls}>
      <Alert text={error} />
      <div ref={row} class={`scan-panes ${size.isStacked ? 'stacked' : ''}`}>
        {rowWidth > 0 &&
          panes.map(({ scan, layer, label, title }) => (
            <figure key={label}>
              <figcaption class="clipped">{title}</figcaption>
              <Pane
                id={results[scan].job.id}
                layer={layer}
                label={label}
                picture={results[scan].report}
                scale={scales[scan]}
                size={size}
                shared={shared}
                onError={setError}
              />
              <Values label={label} layer={layer} pixel={pixels?.[scan]} />
            </figure>
          ))}
      </div>
      <p class="note">
        Scroll to zoom, and drag to pan. In a picture, arrows move the cursor (with Shift, faster), + and −
        zoom, and 0 fits.
      </p>
    </Panel>
  );
}
