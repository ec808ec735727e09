import type { Kernels } from '@scantwin/kernels';
import { bytesOf, finishColour, pictureRow } from '../finish';
import type { Geometry } from '../geometry';
import { gainsOf, type Shading } from '../shading';
import type { ScanWindow } from './window';

/** How the sensor's lines lie on the page. All is in the sensor's pixels. */
export interface LineGrid {
  /** The active pixel under the page's first column. */
  readonly originPixel: number;
  /** The page's row at which the first round of lines begins, and the rows that a round covers. */
  readonly fromRow: number;
  readonly rowsPerRound: number;
  /** How far behind the carriage each plane's even pixels are taken to be, and the odd ones behind those. */
  readonly behindRows: readonly number[];
  readonly staggerRows: number;
}

/** A share this small is the rounding of two equal edges. */
const SLIVER = 1e-6;

/**
 * Turns lines into a picture of any resolution: each of its pixels is the mean light of the square that it covers. That
 * puts colour rows and staggered pixels back in their places too. Its rows and columns have one more at each end, from
 * which the lens's blur is undone.
 */
export class BedDeveloper {
  /** For each plane, the picture's rows that are still being gathered, at the sensor's width. */
  private readonly sums: Float32Array[][];
  /** For each plane, the last three rows at the picture's width. */
  private readonly done: Float32Array[][];
  private readonly gains: Float32Array[];
  private readonly active: Uint16Array;
  private readonly from: number;
  private readonly to: number;
  private readonly trailingRows: number;
  private lines = 0;
  private rowsDone = 0;

  constructor(
    private readonly geometry: Geometry,
    private readonly shading: readonly Shading[],
    private readonly window: ScanWindow,
    private readonly grid: LineGrid,
    private readonly blurWeight: number,
    private readonly kernels: Kernels,
  ) {
    const activePixels = shading[0].dark.length;
    const onSensor = (pixel: number): number => Math.min(Math.max(pixel, 0), activePixels);
    this.from = onSensor(Math.floor(this.pixelOf(0)));
    this.to = onSensor(Math.ceil(this.pixelOf(window.width + 2)));
    this.trailingRows = Math.max(...grid.behindRows) + grid.staggerRows;
    const rows = (count: number, length: number): Float32Array[][] =>
      shading.map(() => Array.from({ length: count }, () => new Float32Array(length)));
    this.sums = rows(
      Math.ceil((this.trailingRows + grid.rowsPerRound) / window.pitch) + 2,
      this.to - this.from,
    );
    this.done = rows(3, window.width + 2);
    this.gains = shading.map(gainsOf);
    this.active = new Uint16Array(activePixels);
  }

  /** How many rounds of lines the picture needs. */
  get rounds(): number {
    const { top, pitch, height } = this.window;
    const rows = top + (height + 1) * pitch + this.trailingRows - this.grid.fromRow;
    return Math.ceil(rows / this.grid.rowsPerRound - SLIVER);
  }

  /** Takes the next line, and gives the picture's rows that it completes, in the kernels' arena. */
  *add(sensorRows: readonly Uint16Array[], turn: number, bits: 8 | 16): Generator<Uint8Array> {
    const { geometry, grid, window } = this;
    const round = Math.floor(this.lines++ / geometry.turns);
    const row = grid.fromRow + round * grid.rowsPerRound;
    geometry.planes.forEach((plane, index) => {
      if (plane.turn !== turn) return;
      geometry.copyActive(sensorRows[plane.sensorRow], this.active);
      const behind = row - grid.behindRows[index];
      if (grid.staggerRows === 0) return this.gather(index, behind, this.from, 1);
      for (const pixel of [this.from, this.from + 1])
        this.gather(index, behind - (pixel % 2) * grid.staggerRows, pixel, 2);
    });
    if (this.lines % geometry.turns !== 0) return;
    const passed = Math.floor(this.placeOf(row + grid.rowsPerRound - this.trailingRows) + SLIVER);
    for (; this.rowsDone < Math.min(passed, window.height + 2); this.rowsDone++) {
      this.sums.forEach((sums, plane) =>
        this.narrow(sums[this.rowsDone % sums.length], this.done[plane][this.rowsDone % 3]),
      );
      if (this.rowsDone >= 2) yield this.finish(bits);
    }
  }

  /** The active pixel at which a column begins. */
  private pixelOf(column: number): number {
    return this.grid.originPixel + this.window.left + (column - 1) * this.window.pitch;
  }

  /** Where a row of the page lies among the picture's. */
  private placeOf(row: number): number {
    return (row - this.window.top) / this.window.pitch + 1;
  }

  /** Corrects the shading of every `stride`th pixel, and adds it to the rows that its line lay on. */
  private gather(plane: number, row: number, firstPixel: number, stride: number): void {
    const { active, from, to } = this;
    const [{ dark }, gains, sums] = [this.shading[plane], this.gains[plane], this.sums[plane]];
    const [low, high] = [this.placeOf(row), this.placeOf(row + this.grid.rowsPerRound)];
    for (let y = Math.max(Math.floor(low), 0); y < high; y++) {
      const share = Math.min(high, y + 1) - Math.max(low, y);
      const sum = sums[y % sums.length];
      for (let pixel = firstPixel; share > SLIVER && pixel < to; pixel += stride)
        sum[pixel - from] += share * (active[pixel] - dark[pixel]) * gains[pixel];
    }
  }

  /** Brings a gathered row to the picture's width, and empties it. Beyond the sensor's ends, all is white. */
  private narrow(sum: Float32Array, into: Float32Array): void {
    const { pitch } = this.window;
    const start = this.pixelOf(0) - this.from;
    for (let column = 0; column < into.length; column++) {
      const low = start + column * pitch;
      const high = low + pitch;
      let light = 0;
      for (let n = Math.floor(low); n < high; n++)
        light += (Math.min(high, n + 1) - Math.max(low, n)) * (n >= 0 && n < sum.length ? sum[n] : 1);
      into[column] = light / pitch;
    }
    sum.fill(0);
  }

  private finish(bits: 8 | 16): Uint8Array {
    const { kernels, window, done } = this;
    const out = pictureRow(kernels, window.width * done.length, bits);
    done.forEach((rows, plane) => {
      const light = [2, 1, 0].map((back) => kernels.arena.copy(rows[(this.rowsDone - back) % 3]));
      // The blur's variance, in pixels that are `pitch` times as large.
      finishColour(kernels, out.subarray(plane), done.length, light, this.blurWeight / window.pitch ** 2);
    });
    return bytesOf(out);
  }
}
