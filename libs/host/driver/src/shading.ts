import { simdKernels } from '@scantwin/kernels';
import type { SerialFirmwarePort } from './firmware-port';
import type { Geometry } from './geometry';

/** One plane's dark and white references, for each active pixel. */
export interface Shading {
  readonly dark: Float32Array;
  readonly white: Float32Array;
}

/** What takes each pixel's white to 1. One with no response, dead or under dust, must not divide by nothing. */
export const gainsOf = ({ dark, white }: Shading): Float32Array =>
  white.map((level, pixel) => 1 / Math.max(level - dark[pixel], 1));

/** Enough to bring the references' own noise to a sixth of a line's. */
const REFERENCE_ROWS = 36;
/** After the lamp changes, the input's DC level needs a moment. */
const SETTLING_LINES = 48;

async function meanPlanes(
  port: SerialFirmwarePort,
  geometry: Geometry,
  scene: 'white' | 'dark',
): Promise<Float32Array[]> {
  const kernels = simdKernels();
  const { activePixels } = port.hardware.sensor;
  const { inputs } = port.format;
  const sums = geometry.planes.map(() => new Float32Array(activePixels));
  const active = new Uint16Array(activePixels);
  await port.show(scene);
  await port.skip(SETTLING_LINES);
  for await (const { firstLine, lines } of port.lines(REFERENCE_ROWS * geometry.turns)) {
    lines.forEach((line, index) => {
      kernels.arena.reset();
      const rows = geometry.sensorRows(line, inputs, geometry.readoutPixels(line), kernels);
      geometry.planes.forEach(({ sensorRow, turn }, plane) => {
        if ((firstLine + index) % geometry.turns !== turn) return;
        geometry.copyActive(rows[sensorRow], active);
        const sum = sums[plane];
        for (let pixel = 0; pixel < activePixels; pixel++) sum[pixel] += active[pixel];
      });
    });
  }
  return sums.map((sum) => sum.map((total) => total / REFERENCE_ROWS));
}

/** Takes the dark reference with the lamp off, and the white one from the lid. */
export async function takeShading(port: SerialFirmwarePort, geometry: Geometry): Promise<Shading[]> {
  const dark = await meanPlanes(port, geometry, 'dark');
  const white = await meanPlanes(port, geometry, 'white');
  return dark.map((_, plane) => ({ dark: dark[plane], white: white[plane] }));
}
