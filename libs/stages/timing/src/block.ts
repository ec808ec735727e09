import type { Cursor } from './cursor';
import { type LineShape, periodPixels } from './line-shape';

/** Whole lines of 16-bit values: line after line, and within a line one row for each channel, SH interval first. */
export interface LineBlock {
  readonly start: Cursor;
  readonly lines: readonly LineShape[];
  readonly channels: number;
  readonly values: Uint16Array;
}

export interface LineRows {
  readonly shape: LineShape;
  readonly rows: Uint16Array[];
}

export const blockSamples = (lines: readonly LineShape[], channels: number): number =>
  channels * lines.reduce((sum, line) => sum + periodPixels(line), 0);

/** Views of a block's rows. */
export function linesOf({ lines, channels, values }: LineBlock): LineRows[] {
  let offset = 0;
  return lines.map((shape) => {
    const pixels = periodPixels(shape);
    const rows: Uint16Array[] = [];
    for (; rows.length < channels; offset += pixels) rows.push(values.subarray(offset, offset + pixels));
    return { shape, rows };
  });
}
