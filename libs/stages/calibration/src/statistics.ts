/** Where in a line the loops look, in pixels from the end of the SH interval. */
export interface LoopWindows {
  readonly black: { readonly fromPixel: number; readonly pixels: number };
  /** The peak is the highest mean of `averaged` pixels, taken every `stepPixels`. */
  readonly white?: {
    readonly fromPixel: number;
    readonly toPixel: number;
    readonly averaged: number;
    readonly stepPixels: number;
  };
}

/** In LSB. A window that holds no pixels gives 0. */
export interface RowStatistics {
  readonly evenBlack: number;
  readonly oddBlack: number;
  readonly whitePeak: number;
}

/** One entry for each channel of the line. */
export type LineStatistics = readonly RowStatistics[];

export const blackOf = ({ evenBlack, oddBlack }: RowStatistics): number => (evenBlack + oddBlack) / 2;

function meanOfParity(
  codes: Uint16Array,
  { fromPixel, pixels }: LoopWindows['black'],
  parity: number,
): number {
  let sum = 0;
  let count = 0;
  for (
    let n = fromPixel + ((fromPixel ^ parity) & 1);
    n < Math.min(fromPixel + pixels, codes.length);
    n += 2
  ) {
    sum += codes[n];
    count++;
  }
  return count && sum / count;
}

function peak(
  codes: Uint16Array,
  { fromPixel, toPixel, averaged, stepPixels }: NonNullable<LoopWindows['white']>,
): number {
  let highest = 0;
  let sum = 0;
  for (let n = fromPixel; n < Math.min(toPixel, codes.length); n++) {
    const start = n + 1 - averaged;
    sum += codes[n] - (start > fromPixel ? codes[start - 1] : 0);
    if (sum > highest && start >= fromPixel && (start - fromPixel) % stepPixels === 0) highest = sum;
  }
  return highest / averaged;
}

/** Measures the readout of each channel. */
export const measureLine = (windows: LoopWindows, readouts: readonly Uint16Array[]): LineStatistics =>
  readouts.map((codes) => ({
    evenBlack: meanOfParity(codes, windows.black, 0),
    oddBlack: meanOfParity(codes, windows.black, 1),
    whitePeak: windows.white ? peak(codes, windows.white) : 0,
  }));
