import { type Kernels, srgbTables } from '@scantwin/kernels';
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

/** The scene as one row of photosites sees it through the lens. It keeps the last three page rows of each colour. */
export class Lens {
  private readonly recent = new Map<number, { y: number; light: Float32Array }>();
  private readonly blurred: Float32Array[];
  private readonly mixed: Float32Array;
  private readonly out: Float32Array;
  private readonly pixels: Uint8Array;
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
    this.out = row();
    const page = scene.kind === 'page' ? scene.page : undefined;
    this.pixels = kernels.arena.row(Uint8Array, page ? (page.width * 3 * page.bitsPerChannel) / 8 : 0);
  }

  /** The light from row `y` of the page, as a weighted sum of its three colours. */
  light(y: number, weights: Rgb): Float32Array {
    const { kernels, width, sideWeight: side, blurred, mixed, out } = this;
    if (this.scene.kind !== 'page')
      return out.fill(this.scene.kind === 'white' ? weights[0] + weights[1] + weights[2] : 0);
    const padded = width + 2 * MARGIN;
    const centre = 1 - 2 * side;
    const lit = [0, 1, 2].filter((colour) => weights[colour] !== 0);
    const blurDown = (into: Float32Array, colour: number, gain: number): void => {
      const [above, own, below] = [y - 1, y, y + 1].map((at) => this.reflectance(at, colour));
      kernels.mix(into, above, own, below, padded, side * gain, centre * gain, side * gain);
    };
    if (lit.length === 1) {
      blurDown(mixed, lit[0], weights[lit[0]]);
    } else {
      for (const colour of lit) blurDown(blurred[colour], colour, 1);
      kernels.mix(mixed, blurred[0], blurred[1], blurred[2], padded, ...weights);
    }
    kernels.mix(out, mixed, mixed.subarray(1), mixed.subarray(2), width, side, centre, side);
    return out;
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
    const { kernels, width, sideWeight: side, mixed, out } = this;
    const white = weights[0] + weights[1] + weights[2];
    let isEmpty = plain === 0 && rows.length > 0;
    if (!isEmpty) mixed.fill(plain * white);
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
    kernels.mix(out, mixed, mixed.subarray(1), mixed.subarray(2), width, side, 1 - 2 * side, side);
    return out;
  }

  /** As `light`, through colour filters. `taps` holds, for each colour that they pass, its weights for `convolve`. */
  filteredLight(y: number, weights: Rgb, taps: readonly (Float32Array | undefined)[]): Float32Array {
    const { kernels, width, sideWeight: side, mixed, out, scene } = this;
    out.fill(0);
    if (scene.kind === 'dark') return out;
    taps.forEach((pattern, colour) => {
      if (!pattern) return;
      const gain = weights[colour];
      if (scene.kind === 'white') mixed.fill(gain);
      else {
        const [above, own, below] = [y - 1, y, y + 1].map((at) => this.reflectance(at, colour));
        kernels.mix(mixed, above, own, below, mixed.length, side * gain, (1 - 2 * side) * gain, side * gain);
      }
      kernels.convolve(out, mixed, pattern, width, 3);
    });
    return out;
  }

  private reflectance(y: number, colour: number): Float32Array {
    const key = 3 * colour + (((y % 3) + 3) % 3);
    let slot = this.recent.get(key);
    if (!slot) {
      slot = { y: NaN, light: this.kernels.arena.row(Float32Array, this.width + 2 * MARGIN).fill(1) };
      this.recent.set(key, slot);
    }
    if (slot.y !== y) this.readPage(slot.light, y, colour);
    slot.y = y;
    return slot.light;
  }

  private readPage(light: Float32Array, y: number, colour: number): void {
    if (this.scene.kind !== 'page') return;
    const { kernels, pixels } = this;
    const { page, repeat } = this.scene;
    const row = repeat && y >= 0 ? y % page.height : y;
    if (row < 0 || row >= page.height) return void light.fill(1);
    if (this.rowInPixels !== row) page.readRow((this.rowInPixels = row), pixels);
    const onPage = light.subarray(MARGIN + pageOriginPixel(this.width, page.width));
    if (page.bitsPerChannel === 8) {
      kernels.decode8(
        onPage,
        pixels.subarray(colour),
        kernels.arena.table(srgbTables.decode8),
        page.width,
        3,
      );
    } else {
      const wide = new Uint16Array(pixels.buffer, pixels.byteOffset, pixels.length / 2);
      kernels.decode16(
        onPage,
        wide.subarray(colour),
        kernels.arena.table(srgbTables.decode16),
        page.width,
        3,
      );
    }
  }
}
