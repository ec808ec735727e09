import { type Kernels, PATTERN_PIXELS } from '@scantwin/kernels';
import { pageOriginPixel } from '@scantwin/sensor';
import { type Demosaic, RADIUS, TAPS } from './demosaic';
import { suppressFalseColour } from './false-colour';
import { bytesOf, finishColour, pictureRow } from './finish';
import type { Geometry } from './geometry';
import { gainsOf, type Shading } from './shading';

/**
 * Gaps are filled in the square root of the light, where an error weighs about as it does to the eye: in linear light,
 * a small one beside black text would show. This much is added first, so that noise about black stays noise.
 */
const TOE = 0.01;
const WHITE = Math.sqrt(1 + TOE);

/** Turns an area sensor's rows into the page's: it corrects the shading, demosaics, undoes the blur, and encodes sRGB. */
export class MosaicDeveloper {
  private readonly gains: Float32Array[];
  private readonly weights: Float32Array[][];
  private readonly active: Uint16Array;
  /** The latest rows of samples and of red, green and blue light, oldest first. Before the page there is the white lid. */
  private readonly samples: Float32Array[];
  private readonly light: Float32Array[][];
  /** The active pixel of a row's first sample. It may be off the sensor. */
  private readonly first: number;

  constructor(
    private readonly geometry: Geometry,
    private readonly shading: readonly Shading[],
    private readonly width: number,
    private readonly blurWeight: number,
    private readonly kernels: Kernels,
    private readonly demosaic: Demosaic,
  ) {
    this.active = new Uint16Array(shading[0].dark.length);
    this.first = pageOriginPixel(this.active.length, width) - 1 - RADIUS;
    this.gains = shading.map(gainsOf);
    this.weights = shading.map((_, line) => demosaic.weights(line, this.first + RADIUS));
    this.samples = Array.from({ length: TAPS }, () => new Float32Array(width + 2 + 2 * RADIUS).fill(WHITE));
    this.light = [0, 1, 2].map(() => [0, 1, 2].map(() => new Float32Array(width + 2).fill(1)));
  }

  /** Page row y can be developed once the sensor has passed row y + `lagRows`. */
  get lagRows(): number {
    return this.geometry.planes[0].lagRows + RADIUS + 1;
  }

  /** Keeps what a line holds. The sensor was over page row `position`, with line `turn` of its tile. */
  keep([sensorRow]: readonly Uint16Array[], position: number, turn: number): void {
    const { active, first, geometry } = this;
    const { dark } = this.shading[turn];
    const gain = this.gains[turn];
    geometry.copyActive(sensorRow, active);
    const row = this.samples.shift() as Float32Array;
    for (let pixel = Math.max(first, 0); pixel < Math.min(first + row.length, active.length); pixel++)
      row[pixel - first] = Math.sqrt(Math.max((active[pixel] - dark[pixel]) * gain[pixel] + TOE, 0));
    this.samples.push(row);
    if (position >= this.lagRows - 1) this.fillGaps((turn + (geometry.turns - 1) * RADIUS) % geometry.turns);
  }

  /** The row that the last `keep` completed, as interleaved sRGB in the kernels' arena. */
  develop(_y: number, bits: 8 | 16): Uint8Array {
    const { kernels } = this;
    const out = pictureRow(kernels, 3 * this.width, bits);
    for (const colour of [0, 1, 2]) {
      const rows = this.light.map((row) => kernels.arena.copy(row[colour]));
      finishColour(kernels, out.subarray(colour), 3, rows, this.blurWeight);
    }
    return bytesOf(out);
  }

  /** Works out the light of the middle row of `samples`, which has line `turn` of the tile. */
  private fillGaps(turn: number): void {
    const { kernels } = this;
    const { arena } = kernels;
    const count = this.width + 2;
    const samples = this.samples.map((row) => arena.copy(row));
    const filters = this.weights[turn].map((table) => {
      const weights = arena.copy(table);
      const plane = arena.row(Float32Array, count).fill(0);
      samples.forEach((row, y) =>
        kernels.convolve(plane, row, weights.subarray(y * TAPS * PATTERN_PIXELS), count, TAPS),
      );
      return plane;
    });
    const measured = Array.from({ length: PATTERN_PIXELS }, (_, n) =>
      this.demosaic.filterAt(turn, this.first + RADIUS + n),
    );
    suppressFalseColour(filters, (n) => measured[n % PATTERN_PIXELS]);
    for (const plane of filters)
      for (let n = 0; n < count; n++) plane[n] = plane[n] * Math.abs(plane[n]) - TOE;
    const colours = this.light.shift() as Float32Array[];
    const sum = arena.row(Float32Array, count);
    this.demosaic.toRgb.forEach((shares, colour) => {
      sum.fill(0);
      filters.forEach((plane, filter) => kernels.mix(sum, sum, plane, plane, count, 1, shares[filter], 0));
      colours[colour].set(sum);
    });
    this.light.push(colours);
  }
}
