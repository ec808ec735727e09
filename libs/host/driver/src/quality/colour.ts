import { srgbTables } from '@scantwin/kernels';

/** The linear light of each 8-bit sRGB value. */
export const LIGHT = srgbTables.decode8();

/** The matrix from linear sRGB to X, Y and Z (IEC 61966-2-1). */
const TO_XYZ = [
  [0.4124, 0.3576, 0.1805],
  [0.2126, 0.7152, 0.0722],
  [0.0193, 0.1192, 0.9505],
] as const;

export const LUMINANCE = TO_XYZ[1];

function labOf(light: readonly number[]): number[] {
  const [x, y, z] = TO_XYZ.map(([r, g, b]) => {
    const ofWhite = (r * light[0] + g * light[1] + b * light[2]) / (r + g + b);
    return ofWhite > (6 / 29) ** 3 ? Math.cbrt(ofWhite) : ofWhite / (3 * (6 / 29) ** 2) + 4 / 29;
  });
  return [116 * y - 16, 500 * (x - y), 200 * (y - z)];
}

/** CIE 1976 ΔE*ab between two colours in linear sRGB. */
export function deltaE(first: readonly number[], second: readonly number[]): number {
  const other = labOf(second);
  return Math.hypot(...labOf(first).map((value, axis) => value - other[axis]));
}
