/** An sRGB image of interleaved red, green and blue, read a row at a time so that its length costs no memory. */
export interface Page {
  readonly width: number;
  readonly height: number;
  readonly bitsPerChannel: 8 | 16;
  readRow(y: number, into: Uint8Array): void;
}

/**
 * What lies in front of the sensor. `dark` is the lamp switched off. A page lies in the middle of a white lid, and
 * moves on by one row for each exposure of all colours; with `repeat` it comes round again without a gap.
 */
export type Scene =
  | { readonly kind: 'white' }
  | { readonly kind: 'dark' }
  | { readonly kind: 'page'; readonly page: Page; readonly repeat?: boolean };

/** A scene as plain data: it names its page. */
export type View =
  | { readonly kind: 'white' }
  | { readonly kind: 'dark' }
  | { readonly kind: 'page'; readonly pageId: string; readonly repeat?: boolean };

export const isSameView = (a: View, b: View): boolean =>
  a.kind === 'page' && b.kind === 'page'
    ? a.pageId === b.pageId && !a.repeat === !b.repeat
    : a.kind === b.kind;

/** The active pixel under the page's first column. */
export const pageOriginPixel = (activePixels: number, pageWidth: number): number =>
  Math.floor((activePixels - pageWidth) / 2);
