import { fillRow, type Kernels, RowViews, srgbTables } from '@scantwin/kernels';
import type { Sight } from './bed';
import type { Optics, Rgb } from './rig';
import { pageOriginPixel, type Scene } from './scene';

/** The share of a pixel's light that the lens spreads to each of its two neighbours, along each axis. */
export function blurWeight({ blurPixelsRms }: Optics): number {
  const side = Math.exp(-1 / (2 * blurPixelsRms * blurPixelsRms));
  return side / (1 + 2 * side);
}

/** The lamp's brightness at a place along the line, from 0 at one end to 1 at the other. */
export function lampProfile({ fallOff }: Optics, place: number): number {
  const fromCentre = 2 * place - 1;
  return 1 - fallOff * fromCentre * fromCentre;
}

/**
 * The same for row `y` of an area sensor's frame. The lens is round, and centred on the page: it loses as much upwards
 * as sideways. A frame that is taller than the line is long has a lens that covers it.
 */
export function frameProfile(optics: Optics, linePixels: number, frameRows: number, y: number): number {
  const fromCentreRows = Math.min(Math.max(y + 0.5, 0), frameRows) - frameRows / 2;
  return lampProfile(optics, 0.5 + fromCentreRows / Math.max(linePixels, frameRows));
}

/** Rows carry one more pixel at each end, for the blur. */
const MARGIN = 1;
const COLOURS = [0, 1, 2];

interface RecentRow {
  y: number;
  readonly light: Float32Array;
  /** The part of `light` from the page's left edge on. */
  readonly onPage: Float32Array;
}

/** The scene as one row of photosites sees it through the lens. It keeps the last three page rows of each colour. */
export class Lens {
  /** By colour, and by row modulo 3. */
  private readonly recent: (RecentRow | undefined)[] = new Array<undefined>(9).fill(undefined);
  private readonly blurred: Float32Array[];
  private readonly mixed: Float32Array;
  private readonly mixedViews: RowViews<Float32Array>;
  private readonly out: Float32Array;
  private readonly pixels: RowViews<Uint8Array>;
  private rowInPixels = -1;

  constructor(
    private readonly kernels: Kernels,
    private readonly scene: Scene,
    private readonly width: number,
    private readonly sideWeight: number,
  ) {
    const row = (): Float32Array => kernels.arena.row(Float32Array, width + 2 * MARGIN);
    this.blurred = [row().fill(0), row().fill(0), row().fill(0)];
    this.mixed = row();
    this.mixedViews = new RowViews(this.mixed);
    this.out = row();
    const page = scene.kind === 'page' ? scene.page : undefined;
    this.pixels = kernels.arena.views(Uint8Array, page ? (page.width * 3 * page.bitsPerChannel) / 8 : 0);
  }

  /** The light from row `y` of the page, as a weighted sum of its three colours. */
  light(y: number, weights: Rgb): Float32Array {
    const { kernels, blurred, mixed } = this;
    if (this.scene.kind !== 'page')
      return fillRow(
        kernels,
        this.out,
        this.scene.kind === 'white' ? weights[0] + weights[1] + weights[2] : 0,
      );
    const lit = COLOURS.filter((colour) => weights[colour] !== 0);
    if (lit.length === 1) {
      this.blurDown(mixed, y, lit[0], weights[lit[0]]);
    } else {
      for (const colour of lit) this.blurDown(blurred[colour], y, colour, 1);
      kernels.mix(
        mixed,
        blurred[0],
        blurred[1],
        blurred[2],
        mixed.length,
        weights[0],
        weights[1],
        weights[2],
      );
    }
    return this.blurAcross();
  }

  /** The share of the light that reaches row `y` of an area sensor. The lid alone is seen by the middle row. */
  rowShare(optics: Optics, y: number): number {
    if (this.scene.kind !== 'page') return 1;
    const { page, repeat } = this.scene;
    return frameProfile(optics, this.width, page.height, repeat ? y % page.height : y);
  }

  /** How many rows of the bed the page covers. */
  get pageRows(): number {
    const { scene } = this;
    if (scene.kind !== 'page') return 0;
    return scene.repeat ? Infinity : scene.page.height;
  }

  /** The light from what a moving sensor saw of the bed. The sight holds the blur along the page already. */
  meanLight({ plain, rows, shadows }: Sight, weights: Rgb): Float32Array {
    const { kernels, mixed } = this;
    const white = weights[0] + weights[1] + weights[2];
    let isEmpty = plain === 0 && rows.length > 0;
    if (!isEmpty) fillRow(kernels, mixed, plain * white);
    for (const { speck, depth } of shadows)
      for (let n = 0; n < speck.size; n++) mixed[MARGIN + speck.pixel + n] -= depth * white;
    weights.forEach((gain, colour) => {
      const rowAt = (index: number): Float32Array =>
        this.reflectance(rows[Math.min(index, rows.length - 1)].y, colour);
      const gainAt = (index: number): number => gain * (rows.at(index)?.share ?? 0);
      for (let n = 0; gain !== 0 && n < rows.length; n += isEmpty ? 3 : 2, isEmpty = false) {
        const [a, b] = [rowAt(n), rowAt(n + 1)];
        if (isEmpty)
          kernels.mix(mixed, a, b, rowAt(n + 2), mixed.length, gainAt(n), gainAt(n + 1), gainAt(n + 2));
        else kernels.mix(mixed, mixed, a, b, mixed.length, 1, gainAt(n), gainAt(n + 1));
      }
    });
    return this.blurAcross();
  }

  /** As `light`, through colour filters. `taps` holds, for each colour that they pass, its weights for `convolve`. */
  filteredLight(y: number, weights: Rgb, taps: readonly (Float32Array | undefined)[]): Float32Array {
    const { kernels, width, mixed, out, scene } = this;
    out.fill(0);
    if (scene.kind === 'dark') return out;
    taps.forEach((pattern, colour) => {
      if (!pattern) return;
      const gain = weights[colour];
      if (scene.kind === 'white') fillRow(kernels, mixed, gain);
      else this.blurDown(mixed, y, colour, gain);
      kernels.convolve(out, mixed, pattern, width, 3);
    });
    return out;
  }

  private blurDown(into: Float32Array, y: number, colour: number, gain: number): void {
    const side = this.sideWeight;
    const above = this.reflectance(y - 1, colour);
    const own = this.reflectance(y, colour);
    const below = this.reflectance(y + 1, colour);
    this.kernels.mix(into, above, own, below, into.length, side * gain, (1 - 2 * side) * gain, side * gain);
  }

  private blurAcross(): Float32Array {
    const { sideWeight: side, mixedViews: mixed, out } = this;
    this.kernels.mix(out, mixed.whole, mixed.from(1), mixed.from(2), this.width, side, 1 - 2 * side, side);
    return out;
  }

  private reflectance(y: number, colour: number): Float32Array {
    const recent = (this.recent[3 * colour + (((y % 3) + 3) % 3)] ??= this.lidRow());
    if (recent.y !== y) this.readPage(recent, y, colour);
    recent.y = y;
    return recent.light;
  }

  private lidRow(): RecentRow {
    const { kernels, scene, width } = this;
    const light = fillRow(kernels, kernels.arena.row(Float32Array, width + 2 * MARGIN), 1);
    const origin = scene.kind === 'page' ? pageOriginPixel(width, scene.page.width) : 0;
    return { y: NaN, light, onPage: light.subarray(MARGIN + origin) };
  }

  private readPage({ light, onPage }: RecentRow, y: number, colour: number): void {
    if (this.scene.kind !== 'page') return;
    const { kernels, pixels } = this;
    const { page, repeat } = this.scene;
    const row = repeat && y >= 0 ? y % page.height : y;
    if (row < 0 || row >= page.height) return void fillRow(kernels, light, 1);
    if (this.rowInPixels !== row) page.readRow((this.rowInPixels = row), pixels.whole);
    if (page.bitsPerChannel === 8) {
      kernels.decode8(onPage, pixels.from(colour), kernels.arena.table(srgbTables.decode8), page.width, 3);
    } else {
      const { buffer, byteOffset, length } = pixels.whole;
      const wide = new Uint16Array(buffer, byteOffset, length / 2).subarray(colour);
      kernels.decode16(onPage, wide, kernels.arena.table(srgbTables.decode16), page.width, 3);
    }
  }
}
