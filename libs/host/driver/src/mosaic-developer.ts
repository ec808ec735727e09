import { type Kernels, PATTERN_PIXELS } from '@scantwin/kernels';
import type { Mosaic, Rig } from '@scantwin/sensor';
import { type Demosaic, demosaicOf, RADIUS, TAPS } from './demosaic';
import { suppressFalseColour } from './false-colour';
import { bytesOf, finishColour, pictureRow } from './finish';
import type { Geometry } from './geometry';
import { MosaicFrame, TOE } from './mosaic-frame';
import type { Shading } from './shading';

/** Turns an area sensor's rows into the page's: it corrects the shading, demosaics, undoes the blur, and encodes sRGB. */
export class MosaicDeveloper {
  private readonly frame: MosaicFrame;
  private readonly demosaic: Demosaic;
  private readonly weights: Float32Array[][];
  private readonly active: Uint16Array;
  /** The latest three rows of red, green and blue light, by page row. Each has one more pixel at each end. */
  private readonly light: Float32Array[][];
  /** The line of the tile that the page's first row has. */
  private firstTurn = 0;

  constructor(
    private readonly geometry: Geometry,
    shading: readonly Shading[],
    private readonly page: { readonly width: number; readonly height: number },
    private readonly blurWeight: number,
    private readonly kernels: Kernels,
    rig: Rig,
  ) {
    this.active = new Uint16Array(rig.sensor.activePixels);
    this.frame = new MosaicFrame(rig, shading, page, blurWeight);
    this.demosaic = demosaicOf(rig.sensor.mosaic as Mosaic, rig);
    this.weights = shading.map((_, line) => this.demosaic.weights(line, this.frame.origin));
    this.light = [0, 1, 2].map(() => [0, 1, 2].map(() => new Float32Array(page.width + 2)));
  }

  /** Page row y can be developed once the sensor has passed row y + `lagRows`. */
  get lagRows(): number {
    return this.geometry.planes[0].lagRows + RADIUS + 1;
  }

  /** Keeps what a line holds. The sensor was over page row `position`, with line `turn` of its tile. */
  keep([sensorRow]: readonly Uint16Array[], position: number, turn: number): void {
    const y = position - this.geometry.planes[0].lagRows;
    if (y === 0) this.firstTurn = turn;
    this.geometry.copyActive(sensorRow, this.active);
    this.frame.keep(this.active, y, turn);
  }

  /** Row `y` as interleaved sRGB, in the kernels' arena. Rows are developed in their order. */
  develop(y: number, bits: 8 | 16): Uint8Array {
    if (y === 0) this.fillGaps(0);
    const lastRow = this.page.height - 1;
    if (y < lastRow) this.fillGaps(y + 1);
    const neighbours = [Math.max(y - 1, 0), y, Math.min(y + 1, lastRow)].map((row) => this.light[row % 3]);
    const { kernels } = this;
    const out = pictureRow(kernels, 3 * this.page.width, bits);
    for (const colour of [0, 1, 2]) {
      const rows = neighbours.map((row) => kernels.arena.copy(row[colour]));
      finishColour(kernels, out.subarray(colour), 3, rows, this.blurWeight);
    }
    return bytesOf(out);
  }

  /** Works out the light of a row of the page. */
  private fillGaps(pageRow: number): void {
    const { kernels } = this;
    const { arena } = kernels;
    const count = this.page.width;
    const turn = (this.firstTurn + pageRow) % this.geometry.turns;
    const samples = Array.from({ length: TAPS }, (_, n) => arena.copy(this.frame.row(pageRow - RADIUS + n)));
    const filters = this.weights[turn].map((table) => {
      const weights = arena.copy(table);
      const plane = arena.row(Float32Array, count).fill(0);
      samples.forEach((row, y) =>
        kernels.convolve(plane, row, weights.subarray(y * TAPS * PATTERN_PIXELS), count, TAPS),
      );
      return plane;
    });
    const measured = Array.from({ length: PATTERN_PIXELS }, (_, n) =>
      this.demosaic.filterAt(turn, this.frame.origin + n),
    );
    suppressFalseColour(filters, (n) => measured[n % PATTERN_PIXELS]);
    for (const plane of filters)
      for (let n = 0; n < count; n++) plane[n] = plane[n] * Math.abs(plane[n]) - TOE;
    const colours = this.light[pageRow % 3];
    const sum = arena.row(Float32Array, count);
    this.demosaic.toRgb.forEach((shares, colour) => {
      sum.fill(0);
      filters.forEach((plane, filter) => kernels.mix(sum, sum, plane, plane, count, 1, shares[filter], 0));
      colours[colour]
        .fill(sum[0], 0, 1)
        .fill(sum[count - 1], -1)
        .set(sum, 1);
    });
  }
}
