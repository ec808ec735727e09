import { InputError } from '@scantwin/diagnostics';
import { PATTERN_PIXELS } from '@scantwin/kernels';
import { filterAt, type Mosaic, type Rig } from '@scantwin/sensor';
import { dot, solverFor } from './least-squares';

// Demosaicing for any tile of filters. Each filter's value at each pixel is the linear estimate with the least squared
// error, given that a picture's brightness has sharp edges and its hue changes slowly.

/** The estimate looks this many pixels each way. */
export const RADIUS = 2;
export const TAPS = 2 * RADIUS + 1;

/** The correlation lengths of brightness and of hue, and the ratio of hue's variance to brightness's. */
const BRIGHTNESS_PIXELS = 4;
const HUE_PIXELS = 8;
const HUE_VARIANCE = 0.8;
const NOISE_VARIANCE = 0.001;
/** A mean colour that may be anything, so that a flat field comes back exactly. */
const MEAN_VARIANCE = 1e4;

export interface Demosaic {
  /** For a line of the tile, and an active pixel to start at: by filter, by row of the window, `convolve`'s weights. */
  weights(line: number, firstPixel: number): Float32Array[];
  /** Which of the filters is over an active pixel. */
  filterAt(line: number, pixel: number): number;
  /** For red, green and blue: the weight of each filter. */
  readonly toRgb: readonly (readonly number[])[];
}

/** What each filter sees of red, green and blue, once shading correction has made white 1. */
function responsesOf(mosaic: Mosaic, { sensor, optics }: Rig): Map<string, number[]> {
  return new Map(
    [...mosaic.lines.join('')].map((letter) => {
      const seen = mosaic.filters[letter].map(
        (share, colour) => share * sensor.rows[0].responsivity[colour] * optics.lampColour[colour],
      );
      return [letter, seen.map((part) => part / (seen[0] + seen[1] + seen[2]))];
    }),
  );
}

function covariance(a: readonly number[], b: readonly number[], dx: number, dy: number): number {
  const distance = Math.sqrt(dx * dx + dy * dy);
  return (
    Math.exp(-distance / BRIGHTNESS_PIXELS) +
    HUE_VARIANCE * Math.exp(-distance / HUE_PIXELS) * (dot(a, b) - 1 / 3) +
    MEAN_VARIANCE * dot(a, b)
  );
}

export function demosaicOf(mosaic: Mosaic, rig: Rig): Demosaic {
  const responses = responsesOf(mosaic, rig);
  const filters = [...responses.values()];
  const columns = [0, 1, 2].map((colour) => filters.map((response) => response[colour]));
  const unmix = solverFor(
    columns.map((a) => columns.map((b) => dot(a, b))),
    1e-4,
  );
  if (!unmix)
    throw new InputError(
      `the filters of sensor ${rig.sensor.name} do not tell red, green and blue apart under this lamp`,
    );
  const shares = filters.map(unmix);

  /** By filter: the weight of each sample of the window, row by row. */
  const estimate = (line: number, pixel: number): number[][] => {
    const window = Array.from({ length: TAPS * TAPS }, (_, n) => {
      const [x, y] = [(n % TAPS) - RADIUS, Math.floor(n / TAPS) - RADIUS];
      return { x, y, response: responses.get(filterAt(mosaic, line + y, pixel + x)) as number[] };
    });
    // The noise on the diagonal keeps the matrix from being singular.
    const solve = solverFor(
      window.map((a) =>
        window.map(
          (b) => covariance(a.response, b.response, a.x - b.x, a.y - b.y) + (a === b ? NOISE_VARIANCE : 0),
        ),
      ),
    ) as (b: readonly number[]) => number[];
    return filters.map((wanted) =>
      solve(window.map(({ response, x, y }) => covariance(wanted, response, x, y))),
    );
  };

  return {
    filterAt: (line, pixel) => [...responses.keys()].indexOf(filterAt(mosaic, line, pixel)),
    toRgb: [0, 1, 2].map((colour) => shares.map((share) => share[colour])),
    weights(line, firstPixel) {
      const phases = Array.from({ length: PATTERN_PIXELS }, (_, n) => estimate(line, firstPixel + n));
      return filters.map((_, filter) =>
        new Float32Array(TAPS * TAPS * PATTERN_PIXELS).map(
          (_, n) => phases[n % PATTERN_PIXELS][filter][Math.floor(n / PATTERN_PIXELS)],
        ),
      );
    },
  };
}
