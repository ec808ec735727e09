import type { Layer } from '@scantwin/api-types';
import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { messageOf, queryOf, request } from '../api';

export interface Point {
  readonly x: number;
  readonly y: number;
}

/** The page's point at the middle of a pane, and the canvas's pixels for each of the page's. */
export interface Window extends Point {
  readonly zoom: number;
}

export const [PANE_WIDTH, PANE_HEIGHT] = [450, 600];
const SETTLE_MS = 60;

interface Props {
  readonly id: string;
  readonly layer: Layer;
  readonly size: { readonly width: number; readonly height: number };
  readonly view: Window;
  readonly cursor: Point;
  readonly onPoint: (point: Point) => void;
  readonly onPan: (by: Point) => void;
  readonly onZoom: (factor: number) => void;
  readonly onKey: (event: KeyboardEvent) => void;
  readonly onError: (text: string) => void;
}

/** One layer of a scan. It fetches only the region that it shows. */
export function Pane({
  id,
  layer,
  size,
  view,
  cursor,
  onPoint,
  onPan,
  onZoom,
  onKey,
  onError,
}: Props): VNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  const [part, setPart] = useState<(Point & { step: number; bitmap: ImageBitmap }) | undefined>(undefined);
  const { zoom } = view;
  const [left, top] = [view.x - PANE_WIDTH / 2 / zoom, view.y - PANE_HEIGHT / 2 / zoom];

  useEffect(() => {
    const [x, y] = [Math.max(Math.floor(left), 0), Math.max(Math.floor(top), 0)];
    const width = Math.min(Math.ceil(left + PANE_WIDTH / zoom), size.width) - x;
    const height = Math.min(Math.ceil(top + PANE_HEIGHT / zoom), size.height) - y;
    const step = Math.max(Math.floor(1 / zoom), 1);
    let isWanted = true;
    const load = async (): Promise<void> => {
      const response = await request(`jobs/${id}/region?${queryOf({ layer, x, y, width, height, step })}`);
      const bitmap = await createImageBitmap(await response.blob());
      if (isWanted) setPart({ x, y, step, bitmap });
    };
    const timer = setTimeout(
      () => void load().catch((error: unknown) => onError(messageOf(error))),
      SETTLE_MS,
    );
    return () => {
      isWanted = false;
      clearTimeout(timer);
    };
  }, [left, top, zoom]);

  useEffect(() => {
    const context = canvas.current?.getContext('2d');
    if (!context || !part) return;
    const { x, y, step, bitmap } = part;
    context.clearRect(0, 0, PANE_WIDTH, PANE_HEIGHT);
    context.imageSmoothingEnabled = zoom < 2;
    context.drawImage(
      bitmap,
      (x - left) * zoom,
      (y - top) * zoom,
      bitmap.width * step * zoom,
      bitmap.height * step * zoom,
    );
    const side = Math.max(zoom, 10);
    context.strokeStyle = '#ff4fd8';
    context.lineWidth = 2;
    context.strokeRect(
      (cursor.x + 0.5 - left) * zoom - side / 2,
      (cursor.y + 0.5 - top) * zoom - side / 2,
      side,
      side,
    );
  }, [part, left, top, zoom, cursor]);

  return (
    <canvas
      ref={canvas}
      width={PANE_WIDTH}
      height={PANE_HEIGHT}
      tabIndex={0}
      aria-label={`${layer} picture`}
      aria-busy={!part}
      onKeyDown={onKey}
      onWheel={(event) => {
        event.preventDefault();
        onZoom(event.deltaY < 0 ? 1.25 : 0.8);
      }}
      onPointerMove={(event) => {
        const scale = PANE_WIDTH / event.currentTarget.clientWidth / zoom;
        if (event.buttons === 1) onPan({ x: -event.movementX * scale, y: -event.movementY * scale });
        else onPoint({ x: left + event.offsetX * scale, y: top + event.offsetY * scale });
      }}
    />
  );
}
