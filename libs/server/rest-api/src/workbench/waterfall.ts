import type { Reading } from '@scantwin/api-types';
import type { Hardware } from '@scantwin/chips';
import { Geometry } from '@scantwin/driver';
import type { CapturedLine } from '@scantwin/host';
import { simdKernels } from '@scantwin/kernels';

const WIDTH = 640;

/** Sets one colour of a row of the picture to the mean of each of `WIDTH` equal parts of `codes`. */
function paint(rgba: Uint8Array, colour: number, codes: Uint16Array, topCode: number): void {
  for (let column = 0; column < WIDTH; column++) {
    const from = Math.floor((column * codes.length) / WIDTH);
    const to = Math.max(Math.floor(((column + 1) * codes.length) / WIDTH), from + 1);
    let sum = 0;
    for (let pixel = from; pixel < to; pixel++) sum += codes[pixel];
    rgba[4 * column + colour] = Math.round((255 * sum) / (to - from) / topCode);
  }
}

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
    const sensorRows = geometry.sensorRows(line, Object.keys(codes), geometry.readoutPixels(line), kernels);
    for (let colour = 0; colour < 3; colour++) {
      const { sensorRow } = geometry.planes.at(colour) ?? geometry.planes[0];
      paint(rgba.subarray(4 * WIDTH * row), colour, sensorRows[sensorRow], 2 ** bits - 1);
    }
  });
  return { width: WIDTH, rgba: rgba.toString('base64') };
}
