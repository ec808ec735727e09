import type { Reading } from '@scantwin/api-types';
import type { Hardware } from '@scantwin/chips';
import { Geometry } from '@scantwin/driver';
import type { CapturedLine } from '@scantwin/host';
import { simdKernels } from '@scantwin/kernels';

const WIDTH = 640;

/** The mean of each of `WIDTH` equal parts of a row. */
const narrowed = (row: Uint16Array): number[] =>
  Array.from({ length: WIDTH }, (_, column) => {
    const from = Math.floor((column * row.length) / WIDTH);
    const to = Math.max(Math.floor(((column + 1) * row.length) / WIDTH), from + 1);
    let sum = 0;
    for (let pixel = from; pixel < to; pixel++) sum += row[pixel];
    return sum / (to - from);
  });

/** Each line's whole readout as a row of a picture, with the sensor's outputs put back in their places. */
export function pictureOf(
  lines: readonly CapturedLine[],
  hardware: Hardware,
  bits: number,
): Reading['picture'] {
  const geometry = new Geometry(hardware);
  const kernels = simdKernels();
  const rgba = Buffer.alloc(4 * WIDTH * lines.length, 255);
  lines.forEach(({ codes, periodPixels }, row) => {
    kernels.arena.reset();
    const line = { firstWord: 0, periodPixels, codes: Object.values(codes) };
    const sensorRows = geometry
      .sensorRows(line, Object.keys(codes), geometry.readoutPixels(line), kernels)
      .map(narrowed);
    for (let colour = 0; colour < 3; colour++) {
      const { sensorRow } = geometry.planes.at(colour) ?? geometry.planes[0];
      sensorRows[sensorRow].forEach((code, column) => {
        rgba[4 * (row * WIDTH + column) + colour] = Math.round((255 * code) / (2 ** bits - 1));
      });
    }
  });
  return { width: WIDTH, rgba: rgba.toString('base64') };
}
