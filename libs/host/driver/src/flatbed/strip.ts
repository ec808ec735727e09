import type { Host } from '@scantwin/host';
import { stripSpan } from '@scantwin/sensor';
import type { SerialFirmwarePort } from '../firmware-port';
import type { Geometry } from '../geometry';
import { eachPlaneRow, type Shading, shadingOf, tallyPlanes } from '../shading';
import { Tally } from '../tally';
import { canSweep, Motor, type Sweep } from './motor';

// What the driver does on the white strip. The times are those of SANE's genesys backend.

const LAMP_OFF_SECONDS = 0.2;
const LAMP_ON_SECONDS = 0.5;
/** The lamp is warm when lines a second apart differ by less than this. */
const WARM_SHARE = 0.005;
const MAX_WARM_UP_SECONDS = 60;
/** Whole rounds of one, two or three lamps. */
const WARM_UP_LINES = 6;
const WHITE_ROWS = 64;

/** If the board has a carriage: finds home, puts the whole sensor on the strip, and gives true. */
export async function parkOnStrip(host: Host): Promise<boolean> {
  const { carriage, sensor } = host.board.info.hardware;
  if (!carriage) return false;
  const motor = await Motor.homed(host, carriage);
  const { from, to } = stripSpan(carriage, sensor);
  await motor.goToRow((from + to) / 2);
  return true;
}

export async function warmLamp(port: SerialFirmwarePort): Promise<void> {
  const levelAfter = async (seconds: number): Promise<number> => {
    await port.wait(seconds);
    let [sum, pixels] = [0, 0];
    for await (const { lines } of port.lines(WARM_UP_LINES))
      for (const row of lines.flatMap(({ codes }) => codes)) {
        sum += row.reduce((so, code) => so + code, 0);
        pixels += row.length;
      }
    return sum / Math.max(pixels, 1);
  };
  await port.show('white');
  let level = await levelAfter(LAMP_ON_SECONDS);
  for (let seconds = 0; seconds < MAX_WARM_UP_SECONDS; seconds++) {
    const before = level;
    level = await levelAfter(1);
    if (Math.abs(level - before) <= WARM_SHARE * level) return;
  }
}

/** The mean of the middle half of each column's values, which leaves out a speck that lay in it. */
function middleMeans(columns: Uint16Array): Float32Array {
  const quarter = WHITE_ROWS / 4;
  return Float32Array.from({ length: columns.length / WHITE_ROWS }, (_, pixel) => {
    const sorted = columns.subarray(pixel * WHITE_ROWS, (pixel + 1) * WHITE_ROWS).sort();
    let sum = 0;
    for (let n = quarter; n < 3 * quarter; n++) sum += sorted[n];
    return sum / (2 * quarter);
  });
}

async function whitePlanes(
  port: SerialFirmwarePort,
  geometry: Geometry,
  motor: Motor,
): Promise<{ level: Float32Array; tally: Tally }[]> {
  const { sensor } = port.hardware;
  const { from, to } = stripSpan(motor.carriage, sensor);
  const { lineSeconds } = port;
  // Where lines are too quick for the motor, only one round in every few is used.
  const sweepOf = (every: number): Sweep => {
    const lines = WHITE_ROWS * every * geometry.turns;
    return { fromRow: from, rowsPerLine: (to - from) / lines, lines, lineSeconds };
  };
  let every = 1;
  while (!canSweep(motor.carriage, sweepOf(every))) every++;
  const columns = geometry.planes.map(() => new Uint16Array(sensor.activePixels * WHITE_ROWS));
  const tallies = geometry.planes.map(() => new Tally(sensor.activePixels, WHITE_ROWS));
  await motor.begin(sweepOf(every));
  await port.skip(1);
  await eachPlaneRow(port, geometry, WHITE_ROWS * every, (active, plane, round) => {
    if (round % every !== 0) return;
    tallies[plane].add(active);
    const column = columns[plane];
    for (let pixel = 0; pixel < active.length; pixel++)
      column[pixel * WHITE_ROWS + round / every] = active[pixel];
  });
  return columns.map((column, plane) => ({ level: middleMeans(column), tally: tallies[plane] }));
}

/** Takes the dark reference standing, with the lamp off, and the white one moving along the strip. */
export async function takeStripShading(
  port: SerialFirmwarePort,
  geometry: Geometry,
  motor: Motor,
): Promise<Shading[]> {
  await port.show('dark');
  await port.wait(LAMP_OFF_SECONDS);
  const dark = await tallyPlanes(port, geometry);
  await port.show('white');
  await port.wait(LAMP_ON_SECONDS);
  const white = await whitePlanes(port, geometry, motor);
  return white.map(({ level, tally }, plane) => ({ ...shadingOf(dark[plane], tally), white: level }));
}
