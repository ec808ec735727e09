import { frameProfile, type Mosaic, pageOriginPixel, type Rig } from '@scantwin/sensor';
import { RADIUS, TAPS } from './demosaic';
import { gainsOf, type Shading } from './shading';

/**
 * Gaps are filled in the square root of the light, where an error weighs about as it does to the eye: in linear light,
 * a small one beside black text would show. This much is added first, so that noise about black stays noise.
 */
export const TOE = 0.01;

/** The driver keeps a window's rows for three rows of the picture. */
const KEPT_ROWS = TAPS + 2;

/** `index`, or the nearest one from 0 up to `size` that has the same filter, if there is any. */
function inside(index: number, size: number, period: number): number {
  const periods =
    index < 0 ? Math.ceil(-index / period) : Math.min(Math.floor((size - 1 - index) / period), 0);
  const moved = index + periods * period;
  return moved >= 0 && moved < size ? moved : index;
}

/**
 * The latest samples of an area sensor's page, corrected for shading, as root light. The page is made to go on beyond its
 * edges: a step from it to the white lid would demosaic as a dotted, coloured border.
 */
export class MosaicFrame {
  /** The active pixel of the page's first column. */
  readonly origin: number;
  private readonly gains: Float32Array[];
  private readonly rows: Float32Array[];
  private readonly lid: Float32Array;

  constructor(
    private readonly rig: Rig,
    private readonly shading: readonly Shading[],
    private readonly page: { readonly width: number; readonly height: number },
    private readonly blurWeight: number,
  ) {
    this.origin = pageOriginPixel(rig.sensor.activePixels, page.width);
    this.gains = shading.map(gainsOf);
    this.lid = new Float32Array(page.width + 2 * RADIUS).fill(Math.sqrt(1 + TOE));
    this.rows = Array.from({ length: KEPT_ROWS }, () => this.lid.slice());
  }

  /** Takes the active pixels of page row `y`, which has line `turn` of the tile. */
  keep(active: Uint16Array, y: number, turn: number): void {
    const { origin, rig } = this;
    const { width, height } = this.page;
    if (y < 0 || y >= height) return;
    const { dark } = this.shading[turn];
    const gain = this.gains[turn];
    const row = this.rows[y % KEPT_ROWS];
    // The references are of the frame's middle row. The lens's fall-off above and below it is known by design.
    const rowGain = 1 / frameProfile(rig.optics, active.length, height, y);
    const ownShareDown = this.ownShare(y, height);
    for (let x = 0, pixel = origin; x < width; x++, pixel++) {
      const light = (active[pixel] - dark[pixel]) * gain[pixel] * rowGain;
      const ofPage = 1 - (1 - light) / (ownShareDown * this.ownShare(x, width));
      row[RADIUS + x] = Math.sqrt(Math.max(ofPage + TOE, 0));
    }
    const period = this.mosaic.lines[turn].length;
    for (let step = 1; step <= RADIUS; step++)
      for (const x of [-step, width - 1 + step]) row[RADIUS + x] = row[RADIUS + inside(x, width, period)];
  }

  /** Row `y`, with `RADIUS` more samples at each end. It may lie that far outside the page. */
  row(y: number): Float32Array {
    const { height } = this.page;
    const source = inside(y, height, this.mosaic.lines.length);
    return source >= 0 && source < height ? this.rows[source % KEPT_ROWS] : this.lid;
  }

  private get mosaic(): Mosaic {
    return this.rig.sensor.mosaic as Mosaic;
  }

  /** Along one axis, the share of a pixel's light that is the page's. The lens blurs the lid into the outermost ones. */
  private ownShare(index: number, size: number): number {
    return 1 - (index === 0 ? this.blurWeight : 0) - (index === size - 1 ? this.blurWeight : 0);
  }
}
