import { InputError } from '@scantwin/diagnostics';
import type { Resolution } from './resolution';

/** A flatbed's glass. A page on it is brought to the sensor's resolution. */
export interface Glass {
  readonly dpi: number;
  readonly maxRows: number;
}

interface Size {
  readonly width: number;
  readonly height: number;
}

/** Programs write these when they know no better, so a page that does not fit at one of them counts as stating none. */
const SCREEN_DPI = [72, 96];

/** The size at which an image lies before the sensor, and what its resolution then is. */
export function pageSize(
  name: string,
  source: Size,
  stated: Resolution | undefined,
  maxWidth: number,
  glass: Glass | undefined,
): Size & { readonly dpi: Resolution | undefined } {
  const dpi = stated && glass ? { x: glass.dpi, y: glass.dpi } : stated;
  const [fullWidth, fullHeight] =
    stated && dpi
      ? [Math.max(Math.round(source.width * (dpi.x / stated.x)), 1), source.height * (dpi.y / stated.y)]
      : [source.width, source.height];
  const width = Math.min(fullWidth, maxWidth);
  const height = Math.max(1, Math.round((fullHeight * width) / fullWidth));
  if (glass && (height > glass.maxRows || (stated && width < fullWidth))) {
    if (stated && SCREEN_DPI.includes(stated.x)) return pageSize(name, source, undefined, maxWidth, glass);
    const mm = (...pixels: number[]): string =>
      `${pixels.map((count) => ((count * 25.4) / glass.dpi).toFixed(1)).join(' × ')} mm`;
    throw new InputError(
      `${name} lies beyond the bed: at ${Math.round(stated?.x ?? glass.dpi)} dpi it is ${mm(fullWidth, fullHeight)}, and the glass is ${mm(maxWidth, glass.maxRows)}. Crop it, or save it with a higher resolution`,
    );
  }
  const scale = width / fullWidth;
  return { width, height, dpi: dpi && { x: dpi.x * scale, y: dpi.y * scale } };
}
