import type { LineRows } from '@scantwin/timing';

/** A signal generator in the sensor's place, in volts towards white. It needs no clocks and no clamping. */
export type PerfectSource =
  /** Black for a line's first 64 pixels, then white. */
  | { readonly kind: 'levels'; readonly blackVolts: number; readonly whiteVolts: number }
  /** A straight line from the first pixel after the SH interval to the line's last. */
  | { readonly kind: 'ramp'; readonly fromVolts: number; readonly toVolts: number }
  /** `cycles` in each line's readout, starting from the centre and rising. */
  | {
      readonly kind: 'sine';
      readonly centreVolts: number;
      readonly amplitudeVolts: number;
      readonly cycles: number;
    };

export const isPerfectSource = (input: { readonly kind: string }): input is PerfectSource =>
  ['levels', 'ramp', 'sine'].includes(input.kind);

const BLACK_PIXELS = 64;
const TOP = 65535;

interface Scale {
  readonly zeroVolts: number;
  readonly voltsPerStep: number;
}

/** The steps of each pixel of a readout, and the scale that spends all 16 bits on the source's own range. */
function shapeOf(source: PerfectSource): Scale & { stepAt: (pixel: number, pixels: number) => number } {
  switch (source.kind) {
    case 'levels':
      return {
        zeroVolts: source.blackVolts,
        voltsPerStep: source.whiteVolts - source.blackVolts,
        stepAt: (pixel) => Number(pixel >= BLACK_PIXELS),
      };
    case 'ramp':
      return {
        zeroVolts: source.fromVolts,
        voltsPerStep: (source.toVolts - source.fromVolts) / TOP,
        stepAt: (pixel, pixels) => (TOP * pixel) / Math.max(pixels - 1, 1),
      };
    case 'sine':
      return {
        zeroVolts: source.centreVolts - source.amplitudeVolts,
        voltsPerStep: (2 * source.amplitudeVolts) / TOP,
        stepAt: (pixel, pixels) => (TOP / 2) * (1 + Math.sin((2 * Math.PI * source.cycles * pixel) / pixels)),
      };
  }
}

/** Writes the source's lines. The SH interval holds the first pixel's level. */
export function generate(source: PerfectSource, lines: readonly LineRows[]): Scale {
  const { stepAt, ...scale } = shapeOf(source);
  let readout = new Uint16Array(0);
  for (const { shape, rows } of lines) {
    const pixels = shape.readoutPixels;
    if (readout.length !== pixels) {
      readout = new Uint16Array(pixels);
      for (let pixel = 0; pixel < pixels; pixel++) readout[pixel] = stepAt(pixel, pixels) + 0.5;
    }
    for (const row of rows) row.fill(readout[0], 0, shape.intervalPixels).set(readout, shape.intervalPixels);
  }
  return scale;
}
