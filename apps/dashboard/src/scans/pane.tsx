import type { Layer } from '@scantwin/api-types';
import type { VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { queryOf, request } from '../api';
import { useSettled } from './settled';
import type { Point, Size, Zoom } from './zoom';

/** The API's limit for a region. */
const MAX_REGION_PIXELS = 2048;
const CURSOR_PIXELS = 10;

interface Props {
  readonly id: string;
  readonly layer: Layer;
  readonly label: string;
  readonly picture: Size;
  /** The picture's pixels for each of the shared view's. */
  readonly scale: number;
  readonly size: Size;
  readonly shared: Zoom;
  readonly onError: (text: string) => void;
}

/** One layer of a scan. It fetches only the region that it shows. */
export function Pane({ id, layer, label, picture, scale, size, shared, onError }: Props): VNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  const lastPointer = useRef<Point>({ x: 0, y: 0 });
  const { view, cursor } = shared;
  const [width, height] = [size.width, size.height].map((side) => Math.round(side * devicePixelRatio));
  // From here on, `zoom` is the canvas's pixels for each of this picture's.
  const zoom = (view.zoom * devicePixelRatio) / scale;
  const [left, top] = [view.x * scale - width / 2 / zoom, view.y * scale - height / 2 / zoom];

  const part = useSettled(
    async () => {
      const [x, y] = [Math.max(Math.floor(left), 0), Math.max(Math.floor(top), 0)];
      const across = Math.min(Math.ceil(left + width / zoom), picture.width) - x;
      const down = Math.min(Math.ceil(top + height / zoom), picture.height) - y;
      // The view can lie below the shorter of two pages.
      if (across < 1 || down < 1) return undefined;
      const step = Math.max(Math.floor(1 / zoom), Math.ceil(Math.max(across, down) / MAX_REGION_PIXELS));
      const response = await request(
        `jobs/${id}/region?${queryOf({ layer, x, y, width: across, height: down, step })}`,
      );
      return { x, y, step, bitmap: await createImageBitmap(await response.blob()) };
    },
    [layer, left, top, zoom, width, height],
    onError,
  );

  useEffect(() => {
    const context = canvas.current?.getContext('2d');
    context?.clearRect(0, 0, width, height);
    if (!context || !part) return;
    const { x, y, step, bitmap } = part;
    context.imageSmoothingEnabled = zoom < 2;
    context.drawImage(
      bitmap,
      (x - left) * zoom,
      (y - top) * zoom,
      bitmap.width * step * zoom,
      bitmap.height * step * zoom,
    );
    const side = Math.max(zoom * scale, CURSOR_PIXELS * devicePixelRatio);
    context.strokeStyle = '#ff4fd8';
    context.lineWidth = 2 * devicePixelRatio;
    context.strokeRect(
      ((cursor.x + 0.5) * scale - left) * zoom - side / 2,
      ((cursor.y + 0.5) * scale - top) * zoom - side / 2,
      side,
      side,
    );
  }, [part, left, top, zoom, width, height, cursor]);

  const point = ({ offsetX, offsetY }: PointerEvent): void =>
    shared.point({
      x: view.x + (offsetX - size.width / 2) / view.zoom,
      y: view.y + (offsetY - size.height / 2) / view.zoom,
    });
  const move = (event: PointerEvent): void => {
    const from = lastPointer.current;
    lastPointer.current = { x: event.clientX, y: event.clientY };
    if (event.buttons !== 1 || shared.isFitted) point(event);
    else shared.pan({ x: (from.x - event.clientX) / view.zoom, y: (from.y - event.clientY) / view.zoom });
  };

  return (
    <canvas
      ref={canvas}
      class={shared.isFitted ? undefined : 'zoomed'}
      width={width}
      height={height}
      tabIndex={0}
      aria-label={`${label} picture`}
      aria-busy={!part}
      onKeyDown={shared.onKey}
      onWheel={(event) => {
        event.preventDefault();
        shared.zoomBy(event.deltaY < 0 ? 1.25 : 0.8);
      }}
      onPointerDown={(event) => {
        lastPointer.current = { x: event.clientX, y: event.clientY };
        point(event);
      }}
      onPointerMove={move}
    />
  );
}
