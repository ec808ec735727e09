import { useState } from 'preact/hooks';

export interface Point {
  readonly x: number;
  readonly y: number;
}

export interface Size {
  readonly width: number;
  readonly height: number;
}

/** The page's point at the middle of a pane, and the screen's pixels for each of the page's. */
export interface View extends Point {
  readonly zoom: number;
}

/** One view and one cursor, which several panes share. */
export interface Zoom {
  readonly view: View;
  readonly cursor: Point;
  readonly isFitted: boolean;
  readonly point: (at: Point) => void;
  readonly pan: (by: Point) => void;
  readonly zoomBy: (factor: number) => void;
  readonly fit: () => void;
  readonly onKey: (event: KeyboardEvent) => void;
}

const MAX_ZOOM = 64;
/** On the screen, for an arrow with Shift. */
const STRIDE_PIXELS = 40;
const ARROWS: Readonly<Record<string, readonly [number, number] | undefined>> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

export const clamp = (value: number, min: number, max: number): number => Math.min(Math.max(value, min), max);

/** The pixel that a point lies in, or the nearest. */
export const pixelAt = ({ x, y }: Point, { width, height }: Size): Point => ({
  x: clamp(Math.floor(x), 0, width - 1),
  y: clamp(Math.floor(y), 0, height - 1),
});

export function useZoom(page: Size, pane: Size): Zoom {
  const { width, height } = page;
  const whole: View = {
    x: width / 2,
    y: height / 2,
    zoom: Math.min(pane.width / width, pane.height / height, MAX_ZOOM),
  };
  // Until the view is moved, it fits the pane whatever the window's size.
  const [moved, setMoved] = useState<View | undefined>(undefined);
  const [cursor, setCursor] = useState(pixelAt(whole, page));
  const view = moved ?? whole;

  const pan = (by: Point): void =>
    setMoved((old = whole) => ({
      ...old,
      x: clamp(old.x + by.x, 0, width),
      y: clamp(old.y + by.y, 0, height),
    }));
  /** The cursor stays where it is on the screen. */
  const zoomBy = (factor: number): void =>
    setMoved((old = whole) => {
      const zoom = clamp(old.zoom * factor, Math.min(whole.zoom, 1), MAX_ZOOM);
      const toward = (from: number, point: number, max: number): number =>
        clamp(point + 0.5 + ((from - point - 0.5) * old.zoom) / zoom, 0, max);
      return { zoom, x: toward(old.x, cursor.x, width), y: toward(old.y, cursor.y, height) };
    });
  const fit = (): void => setMoved(undefined);
  const moveCursor = ([right, down]: readonly [number, number], stride: number): void => {
    const next = pixelAt({ x: cursor.x + right * stride, y: cursor.y + down * stride }, page);
    const isOut =
      Math.abs(next.x + 0.5 - view.x) * view.zoom > pane.width / 2 ||
      Math.abs(next.y + 0.5 - view.y) * view.zoom > pane.height / 2;
    setCursor(next);
    if (isOut) setMoved({ ...view, ...next });
  };
  const onKey = (event: KeyboardEvent): void => {
    const arrow = ARROWS[event.key];
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (arrow) moveCursor(arrow, event.shiftKey ? Math.ceil(STRIDE_PIXELS / view.zoom) : 1);
    else if (event.key === '+' || event.key === '=') zoomBy(2);
    else if (event.key === '-') zoomBy(0.5);
    else if (event.key === '0') fit();
    else return;
    event.preventDefault();
  };
  const point = (at: Point): void => setCursor(pixelAt(at, page));
  return { view, cursor, isFitted: !moved, point, pan, zoomBy, fit, onKey };
}
