import { CHART, type RasterShape } from '@scantwin/images';
import { sharpening } from '../finish';
import type { ScanWindow } from '../flatbed/window';
import { deltaE, LIGHT, LUMINANCE } from './colour';
import type { AlongAxes, ChartQuality } from './quality';
import { type Edge, edgePlace, edgeProfile, levelsOf, mtf50, mtfOf } from './slanted-edge';

type Axis = keyof AlongAxes;
type Picture = 'scanned' | 'drawn';

/** In the chart's pixels: how much of each edge is used, and how much plain grey lies beside it. */
const EDGE = { halfLength: 160, margin: 90 };
const SLOPE = Math.tan((CHART.slanted.degrees * Math.PI) / 180);
const REACH_PIXELS = { min: 4, max: 16 };
/** An edge with a smaller step in light is not in the picture. */
const MIN_CONTRAST = 0.02;

/** A square of the scan and of the perfect picture, kept as their rows pass. */
class Square {
  readonly isWhole: boolean;
  private readonly left: number;
  private readonly top: number;
  private readonly side: number;
  private readonly rows: Record<Picture, Uint8Array[]> = { scanned: [], drawn: [] };

  constructor(
    readonly centre: AlongAxes,
    halfSide: number,
    private readonly shape: RasterShape,
  ) {
    this.left = Math.floor(centre.x - halfSide);
    this.top = Math.floor(centre.y - halfSide);
    this.side = Math.ceil(2 * halfSide) + 1;
    this.isWhole =
      Math.min(this.left, this.top) >= 0 &&
      this.left + this.side <= shape.width &&
      this.top + this.side <= shape.height;
  }

  add(y: number, scanned: Uint8Array, drawn: Uint8Array): void {
    if (!this.isWhole || y < this.top || y >= this.top + this.side) return;
    const [from, to] = [this.left, this.left + this.side].map((x) => x * this.shape.channels);
    this.rows.scanned.push(Uint8Array.from(scanned.subarray(from, to)));
    this.rows.drawn.push(Uint8Array.from(drawn.subarray(from, to)));
  }

  light(picture: Picture, x: number, y: number, channel: number): number {
    return LIGHT[this.rows[picture][y - this.top][(x - this.left) * this.shape.channels + channel]];
  }

  meanColour(picture: Picture): number[] {
    const sums = [0, 0, 0];
    for (const row of this.rows[picture]) row.forEach((value, n) => (sums[n % 3] += LIGHT[value]));
    return sums.map((sum) => sum / this.side ** 2);
  }
}

/** An edge's profile in each channel. */
type Profiles = Record<Picture, number[][]>;

const luminanceOf = (channels: readonly number[][]): number[] =>
  channels.length === 1
    ? channels[0]
    : channels[0].map((_, n) =>
        LUMINANCE.reduce((sum, weight, colour) => sum + weight * channels[colour][n], 0),
      );

function hasContrast(profile: readonly number[]): boolean {
  const [first, last] = levelsOf(profile);
  return Math.abs(last - first) >= MIN_CONTRAST;
}

/** Measures the test chart's grey slanted square and its colour patches. */
export class ChartMeter {
  /** The picture's pixels for each of the chart's. */
  private readonly scale: number;
  private readonly slanted: Square;
  private readonly patches: Square[];

  /** `blurWeight` is the blur that the driver undid, in the picture's pixels. */
  constructor(
    private readonly shape: RasterShape,
    pageWidth: number,
    { left, top, pitch }: ScanWindow,
    private readonly blurWeight: number,
  ) {
    const scale = pageWidth / CHART.width / pitch;
    this.scale = scale;
    const squareAt = ({ x, y }: AlongAxes, halfSide: number): Square =>
      new Square({ x: x * scale - left / pitch, y: y * scale - top / pitch }, halfSide * scale, shape);
    this.slanted = squareAt(CHART.slanted.centre, CHART.slanted.side / 2 + 1.5 * EDGE.margin);
    this.patches = CHART.patches.centres.map((centre) => squareAt(centre, CHART.patches.side / 4));
  }

  add(y: number, scanned: Uint8Array, drawn: Uint8Array): void {
    for (const square of [this.slanted, ...this.patches]) square.add(y, scanned, drawn);
  }

  quality(): ChartQuality {
    return { ...this.edgeQuality(), ...this.colourQuality() };
  }

  private colourQuality(): ChartQuality {
    if (this.shape.channels === 1 || !this.patches.every(({ isWhole }) => isWhole)) return {};
    const errors = this.patches.map((patch) =>
      deltaE(patch.meanColour('scanned'), patch.meanColour('drawn')),
    );
    const mean = errors.reduce((a, b) => a + b) / errors.length;
    return { colourErrorDeltaE: { mean, max: Math.max(...errors) } };
  }

  private edgeQuality(): ChartQuality {
    const reach = Math.min(Math.floor(EDGE.margin * this.scale), REACH_PIXELS.max);
    if (!this.slanted.isWhole || reach < REACH_PIXELS.min) return {};
    const edges = { x: this.profiles('x', reach), y: this.profiles('y', reach) };
    const scanned = [...edges.x, ...edges.y].map((edge) => edge.scanned);
    if (!scanned.map(luminanceOf).every(hasContrast)) return {};
    const alongAxes = (measure: (pair: Profiles[]) => number): AlongAxes => ({
      x: measure(edges.x),
      y: measure(edges.y),
    });
    const hasColours = this.shape.channels === 3 && scanned.flat().every(hasContrast);
    return {
      mtf50CyclesPerPixel: alongAxes((pair) => halfContrast(pair, sharpening(this.blurWeight))),
      sharpenedMtf50CyclesPerPixel: alongAxes((pair) => halfContrast(pair, 0)),
      ...(hasColours && { misregistrationPixels: misregistration(edges) }),
    };
  }

  /** The profiles of the two edges that cross an axis. */
  private profiles(axis: Axis, reach: number): Profiles[] {
    const { slanted, scale } = this;
    return [-1, 1].map((side) => {
      const edge: Edge = {
        across: slanted.centre[axis] + ((side * scale * CHART.slanted.side) / 2) * Math.hypot(1, SLOPE),
        along: slanted.centre[axis === 'x' ? 'y' : 'x'],
        slope: axis === 'x' ? -SLOPE : SLOPE,
        halfLength: EDGE.halfLength * scale,
        reach,
      };
      const channelsOf = (picture: Picture): number[][] =>
        Array.from({ length: this.shape.channels }, (_, channel) =>
          edgeProfile(edge, (across, along) =>
            axis === 'x'
              ? slanted.light(picture, across, along, channel)
              : slanted.light(picture, along, across, channel),
          ),
        );
      return { scanned: channelsOf('scanned'), drawn: channelsOf('drawn') };
    });
  }
}

/** MTF50 of two edges, with the filter [−k, 1 + 2k, −k] taken out. */
function halfContrast(pair: readonly Profiles[], k: number): number {
  const [first, second] = pair.map(({ scanned, drawn }) => mtfOf(luminanceOf(scanned), luminanceOf(drawn)));
  return mtf50(
    (cycles) => (first(cycles) + second(cycles)) / 2 / (1 + 2 * k * (1 - Math.cos(2 * Math.PI * cycles))),
  );
}

function misregistration(edges: Record<Axis, readonly Profiles[]>): AlongAxes {
  // One edge rises and the other falls, so a colour that is only too light or too dark does not seem to have moved.
  const [acrossX, acrossY] = [edges.x, edges.y].map(([first, second]) =>
    first.scanned.map((profile, colour) => (edgePlace(profile) + edgePlace(second.scanned[colour])) / 2),
  );
  // A slanted edge shows a little of a shift along it, too.
  const spreadOf = (own: number[], other: number[], slope: number): number => {
    const places = own.map((place, colour) => (place + slope * other[colour]) / (1 + slope ** 2));
    return Math.max(...places) - Math.min(...places);
  };
  return { x: spreadOf(acrossX, acrossY, -SLOPE), y: spreadOf(acrossY, acrossX, SLOPE) };
}
