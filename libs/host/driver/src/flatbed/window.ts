import type { Hardware } from '@scantwin/chips';
import { InputError } from '@scantwin/diagnostics';
import { type Carriage, MM_PER_INCH, rowsOfMm } from '@scantwin/sensor';

/** A part of the glass, from the page's top left corner. Beyond the page lies the white lid. */
export interface ScanArea {
  readonly leftMm: number;
  readonly topMm: number;
  readonly widthMm: number;
  readonly heightMm: number;
}

/** These need a board with a carriage. */
export interface WindowOptions {
  /** The resolution: from an eighth of the sensor's up to the sensor's own, which is the default. */
  readonly dpi?: number;
  /** The whole page by default. */
  readonly area?: ScanArea;
}

/** Where a picture lies on the page. */
export interface ScanWindow {
  /** The picture's corner, and the side of one picture pixel, both in sensor pixels. */
  readonly left: number;
  readonly top: number;
  readonly pitch: number;
  /** The picture's size, in picture pixels. */
  readonly width: number;
  readonly height: number;
}

const MAX_PITCH = 8;

/** Refuses what the board cannot scan, before any time is spent on it. */
export function checkWindow({ carriage, sensor }: Hardware, { dpi, area }: WindowOptions): void {
  if (dpi === undefined && area === undefined) return;
  if (!carriage)
    throw new InputError(
      `${dpi === undefined ? 'a scan area' : 'a resolution'} needs a board with a carriage: use the preset "flatbed", or give the board file a "carriage" section`,
    );
  const { sensorDpi, pageMm } = carriage;
  if (dpi !== undefined && !(dpi >= sensorDpi / MAX_PITCH && dpi <= sensorDpi))
    throw new InputError(`this board scans at ${sensorDpi / MAX_PITCH} to ${sensorDpi} dpi, not ${dpi}`);
  if (!area) return;
  const fits = (fromMm: number, sizeMm: number, pixels: number): boolean =>
    fromMm >= 0 && sizeMm > 0 && rowsOfMm(carriage, fromMm + sizeMm) <= pixels;
  if (
    fits(area.leftMm, area.widthMm, sensor.activePixels) &&
    fits(area.topMm, area.heightMm, rowsOfMm(carriage, pageMm))
  )
    return;
  const widthMm = (sensor.activePixels * MM_PER_INCH) / sensorDpi;
  throw new InputError(
    `the scan area must have a size, and lie on the glass of ${widthMm.toFixed(1)} × ${pageMm} mm`,
  );
}

/** `page` is in the sensor's pixels, as `loadPage` gives it. */
export function scanWindow(
  carriage: Carriage,
  page: { readonly width: number; readonly height: number },
  { dpi = carriage.sensorDpi, area }: WindowOptions,
): ScanWindow {
  const pitch = carriage.sensorDpi / dpi;
  const [left, top, width, height] = area
    ? [area.leftMm, area.topMm, area.widthMm, area.heightMm].map((mm) => rowsOfMm(carriage, mm))
    : [0, 0, page.width, page.height];
  const pixels = (size: number): number => Math.max(Math.round(size / pitch), 1);
  return { left, top, pitch, width: pixels(width), height: pixels(height) };
}
