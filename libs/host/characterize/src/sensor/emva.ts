import type { Camera, Image } from './camera';
import { grey16Png } from './png';

/** Takes a file of the data set. `name` has `/` between its folders. */
export type FileSink = (name: string, contents: string | Uint8Array) => Promise<void>;

/** A profile counts electrons and has no spectral model, so photons are those that this efficiency would need. */
const QUANTUM_EFFICIENCY = 0.5;
export const DESCRIPTOR = 'EMVA1288descriptor.txt';

/** A data set for the EMVA 1288 reference software, in a folder for each colour. */
export class EmvaWriter {
  private readonly descriptors = new Map<string, string[]>();
  private points = 0;

  constructor(
    private readonly camera: Camera,
    private readonly sink: FileSink,
  ) {}

  /** One point: each plane's images. A reflectance of 0 makes it a dark one. */
  async add(seconds: number, reflectance: number, images: readonly Image[][]): Promise<void> {
    const { planes, hardware, topCode } = this.camera;
    const point = `${reflectance > 0 ? 'bright' : 'dark'}-${String(this.points++).padStart(3, '0')}`;
    for (const colour of new Set(planes.map((plane) => plane.colour))) {
      const own = images.filter((_, n) => planes[n].colour === colour);
      const [height, width] = [
        own[0][0].rows.length,
        own.reduce((sum, [{ rows }]) => sum + rows[0].length, 0),
      ];
      const voltsPerSecond = planes.find((plane) => plane.colour === colour)?.voltsPerSecond ?? 0;
      const photons =
        (voltsPerSecond * seconds * reflectance) / hardware.sensor.voltsPerElectron / QUANTUM_EFFICIENCY;
      const lines = this.descriptors.get(colour) ?? [
        'v 4.0',
        `n ${Math.log2(topCode + 1)} ${width} ${height}`,
      ];
      this.descriptors.set(colour, lines);
      const nanoseconds = (1e9 * seconds).toFixed(1);
      lines.push(reflectance > 0 ? `b ${nanoseconds} ${photons.toFixed(3)}` : `d ${nanoseconds}`);
      for (const index of own[0].keys()) {
        // The outputs of one colour stand side by side.
        const codes = new Uint16Array(width * height);
        let at = 0;
        for (let y = 0; y < height; y++)
          for (const { rows } of own.map((plane) => plane[index])) {
            codes.set(rows[y], at);
            at += rows[y].length;
          }
        const name = `images/${point}-${index}.png`;
        lines.push(`i ${name}`);
        await this.sink(`${folderOf(colour)}/${name}`, await grey16Png(codes, width));
      }
    }
  }

  async finish(): Promise<void> {
    for (const [colour, lines] of this.descriptors)
      await this.sink(`${folderOf(colour)}/${DESCRIPTOR}`, `${lines.join('\n')}\n`);
  }
}

/** A filter's letter comes from a board file, and may be any character. */
const folderOf = (colour: string): string =>
  colour.replace(/[^A-Za-z0-9]/g, (character) => `_${character.charCodeAt(0)}`);
