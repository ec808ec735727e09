import { simdKernels } from '@scantwin/kernels';
import type { SerialFirmwarePort } from './firmware-port';
import type { Geometry } from './geometry';
import { Tally } from './tally';

/** One plane's dark and white references, for each active pixel. */
export interface Shading {
  readonly dark: Float32Array;
  readonly white: Float32Array;
  /** Each pixel's variance from line to line. */
  readonly darkVariance: Float32Array;
  readonly whiteVariance: Float32Array;
  /** A sample of how far `white` is from the truth. */
  readonly whiteError: Float32Array;
}

/** What takes each pixel's white to 1. One with no response, dead or under dust, must not divide by nothing. */
export const gainsOf = ({ dark, white }: Shading): Float32Array =>
  white.map((level, pixel) => 1 / Math.max(level - dark[pixel], 1));

/** Enough to bring the references' own noise to a sixth of a line's. */
const REFERENCE_ROWS = 36;
/** After the lamp changes, the input's DC level needs a moment. */
const SETTLING_LINES = 48;

/** Takes some rounds of lines, and visits each plane's active pixels in each. */
export async function eachPlaneRow(
  port: SerialFirmwarePort,
  geometry: Geometry,
  rounds: number,
  visit: (active: Uint16Array, plane: number, round: number) => void,
): Promise<void> {
  const kernels = simdKernels();
  const { inputs } = port.format;
  const active = new Uint16Array(port.hardware.sensor.activePixels);
  let done = 0;
  for await (const { firstLine, lines } of port.lines(rounds * geometry.turns)) {
    lines.forEach((line, index) => {
      kernels.arena.reset();
      const rows = geometry.sensorRows(line, inputs, geometry.readoutPixels(line), kernels);
      const round = Math.floor(done++ / geometry.turns);
      geometry.planes.forEach(({ sensorRow, turn }, plane) => {
        if ((firstLine + index) % geometry.turns !== turn) return;
        geometry.copyActive(rows[sensorRow], active);
        visit(active, plane, round);
      });
    });
  }
}

/** Each plane's statistics of what the sensor sees now. */
export async function tallyPlanes(port: SerialFirmwarePort, geometry: Geometry): Promise<Tally[]> {
  const tallies = geometry.planes.map(() => new Tally(port.hardware.sensor.activePixels, REFERENCE_ROWS));
  await port.skip(SETTLING_LINES);
  await eachPlaneRow(port, geometry, REFERENCE_ROWS, (active, plane) => tallies[plane].add(active));
  return tallies;
}

export const shadingOf = (dark: Tally, white: Tally): Shading => ({
  dark: dark.mean(),
  white: white.mean(),
  darkVariance: dark.variance(),
  whiteVariance: white.variance(),
  whiteError: white.error(),
});

/** Takes the dark reference with the lamp off, and the white one from the lid. */
export async function takeShading(port: SerialFirmwarePort, geometry: Geometry): Promise<Shading[]> {
  await port.show('dark');
  const dark = await tallyPlanes(port, geometry);
  await port.show('white');
  const white = await tallyPlanes(port, geometry);
  return dark.map((_, plane) => shadingOf(dark[plane], white[plane]));
}
