import type { Kernels } from '@scantwin/kernels';
import { pageOriginPixel } from '@scantwin/sensor';
import { bytesOf, finishColour, pictureRow } from './finish';
import type { Geometry } from './geometry';
import { gainsOf, type Shading } from './shading';

/** Turns the sensor's rows into the page's: it realigns the colours, corrects the shading, undoes the blur, and encodes sRGB. */
export class Developer {
  /** For each plane, its latest rows of active pixels, by page row. */
  private readonly history: Uint16Array[][];
  private readonly gains: Float32Array[];
  private readonly lids: Uint16Array[];
  /** The page's pixels with one more on each side, as far as the sensor has them. */
  private readonly from: number;
  private readonly to: number;
  private readonly origin: number;

  constructor(
    private readonly geometry: Geometry,
    private readonly shading: readonly Shading[],
    private readonly width: number,
    private readonly blurWeight: number,
    private readonly kernels: Kernels,
  ) {
    const activePixels = shading[0].dark.length;
    this.origin = pageOriginPixel(activePixels, width);
    this.from = Math.max(this.origin - 1, 0);
    this.to = Math.min(this.origin + width + 1, activePixels);
    this.history = shading.map(() =>
      Array.from({ length: this.lagRows + 2 }, () => new Uint16Array(activePixels)),
    );
    this.gains = shading.map(gainsOf);
    this.lids = shading.map(({ white }) => Uint16Array.from(white, Math.round));
  }

  /** Page row y can be developed once the sensor has passed row y + `lagRows`. */
  get lagRows(): number {
    return Math.max(...this.geometry.planes.map((plane) => plane.lagRows)) + this.geometry.staggerRows + 1;
  }

  /** Keeps what a line holds. The sensor's first row was over page row `position`. */
  keep(sensorRows: readonly Uint16Array[], position: number, turn: number): void {
    this.geometry.planes.forEach((plane, index) => {
      const y = position - plane.lagRows;
      if (plane.turn !== turn || y < 0) return;
      const { staggerRows } = this.geometry;
      const codes = this.codesOf(index, y);
      this.geometry.copyActive(sensorRows[plane.sensorRow], codes);
      if (staggerRows === 0 || y < staggerRows) return;
      // The odd pixels belong to an earlier row. A later line brings this row's own.
      const earlier = this.codesOf(index, y - staggerRows);
      for (let pixel = 1; pixel < codes.length; pixel += 2) earlier[pixel] = codes[pixel];
    });
  }

  /** Row `y` as interleaved sRGB, in the kernels' arena. */
  develop(y: number, bits: 8 | 16): Uint8Array {
    const { kernels, width, from, to } = this;
    const { arena } = kernels;
    const planes = this.shading.length;
    const out = pictureRow(kernels, width * planes, bits);
    const [above, own, below] = [0, 1, 2].map(() => arena.row(Float32Array, width + 2));
    this.shading.forEach(({ dark }, plane) => {
      const [darkRow, gainRow] = [dark, this.gains[plane]].map((table) =>
        arena.copy(table.subarray(from, to)),
      );
      [above, own, below].forEach((light, step) => {
        const codes = y + step === 0 ? this.lids[plane] : this.codesOf(plane, y + step - 1);
        const start = from - (this.origin - 1);
        kernels.shade(
          light.subarray(start),
          arena.copy(codes.subarray(from, to)),
          darkRow,
          gainRow,
          to - from,
        );
        light.fill(1, 0, start).fill(1, start + to - from);
      });
      finishColour(kernels, out.subarray(plane), planes, [above, own, below], this.blurWeight);
    });
    return bytesOf(out);
  }

  private codesOf(plane: number, y: number): Uint16Array {
    return this.history[plane][y % this.history[plane].length];
  }
}
