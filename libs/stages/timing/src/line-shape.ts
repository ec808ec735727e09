export interface LineShape {
  readonly intervalPixels: number;
  readonly readoutPixels: number;
}

export const periodPixels = (line: LineShape): number => line.intervalPixels + line.readoutPixels;

export const shapeOf = ({ intervalPixels, readoutPixels }: LineShape): LineShape => ({
  intervalPixels,
  readoutPixels,
});
