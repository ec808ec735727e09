import type { Host } from '@scantwin/host';
import { bedRows, type Carriage, pageOriginPixel, trailingRows } from '@scantwin/sensor';
import type { Feed, FeedJob } from '../feed';
import type { SerialFirmwarePort } from '../firmware-port';
import type { Geometry } from '../geometry';
import { BedDeveloper } from './bed-developer';
import { canSweep, Motor, type Sweep } from './motor';
import { takeStripShading } from './strip';
import { scanWindow, type WindowOptions } from './window';

/**
 * The rows that the carriage may travel in a round of lines, fastest first. They keep the sensor's rows a whole number of
 * lines apart. Lamps that take turns must all fall on one row. Under one row, the host averages lines.
 */
function* pitches(pitch: number, offsetRows: readonly number[], turns: number): Generator<number, never> {
  for (let rows = turns > 1 ? 1 : Math.floor(pitch); rows > 1; rows--)
    if ((pitch % rows === 0 || rows <= pitch / 2) && offsetRows.every((offset) => offset % rows === 0))
      yield rows;
  for (let lines = 1; ; lines++) yield 1 / lines;
}

function fastest(candidates: Iterator<number, never>, isPossible: (rows: number) => boolean): number {
  for (;;) {
    const rows = candidates.next().value;
    if (isPossible(rows)) return rows;
  }
}

/** Where the driver takes each plane to be: where it is, unless the board file says what firmware believes. */
function planeRows({ planes }: Geometry, { expectedLineDistance }: Carriage): number[] {
  const rows = planes.map(({ lagRows }) => lagRows);
  const distinct = [...new Set(rows)].sort((a, b) => a - b);
  return expectedLineDistance ? rows.map((own) => distinct.indexOf(own) * expectedLineDistance) : rows;
}

/** How many lines can be taken before a buffer that was empty is full. */
function linesPerFill(
  { bufferLines, drainLinesPerSecond }: Carriage,
  lineSeconds: number,
  turns: number,
): number {
  const keptShare = 1 - drainLinesPerSecond * lineSeconds;
  if (bufferLines === 0 || keptShare <= 0) return Infinity;
  return Math.max(Math.floor(bufferLines / keptShare / turns), 1) * turns;
}

/** A page on a flatbed. When its buffer is full, the driver stops, backs up, and runs up to the very line that is next. */
export async function bedFeed(
  { host, port, geometry, page, blurWeight, bitsPerChannel, kernels }: FeedJob,
  carriage: Carriage,
  options: WindowOptions,
): Promise<Feed> {
  const { sensor } = port.hardware;
  const { turns, staggerRows } = geometry;
  const { lineSeconds } = port;
  const motor = await Motor.homed(host, carriage);
  const shading = await takeStripShading(port, geometry, motor);

  const window = scanWindow(carriage, page, options);
  const behindRows = planeRows(geometry, carriage);
  const rows = (window.height + 2) * window.pitch + Math.max(trailingRows(sensor), ...behindRows);
  // One row of the picture early, and in step with the page's rows.
  const startOf = (rowsPerRound: number): number =>
    window.top - Math.ceil(window.pitch / rowsPerRound) * rowsPerRound;
  const sweepOf = (rowsPerRound: number, firstLine: number, lines: number): Sweep => ({
    fromRow: bedRows(carriage).page + startOf(rowsPerRound) + (firstLine * rowsPerRound) / turns,
    rowsPerLine: rowsPerRound / turns,
    lines,
    lineSeconds,
  });
  const rowsPerRound = fastest(pitches(window.pitch, [...behindRows, staggerRows], turns), (each) =>
    canSweep(carriage, sweepOf(each, 0, (Math.ceil(rows / each) + 1) * turns)),
  );
  const originPixel = pageOriginPixel(sensor.activePixels, page.width);
  const grid = { originPixel, fromRow: startOf(rowsPerRound), rowsPerRound, behindRows, staggerRows };
  const developer = new BedDeveloper(geometry, shading, window, grid, blurWeight, kernels);
  const rawHeight = developer.rounds * turns;
  const fillLines = linesPerFill(carriage, lineSeconds, turns);
  const { dpi = carriage.sensorDpi } = options;
  let pageSeconds = 0;

  return {
    window,
    placement: {
      dpi,
      pitch: window.pitch,
      leftPixel: originPixel + window.left,
      topRows: window.top - grid.fromRow,
      rowsPerRound,
    },
    dpi: { x: dpi, y: dpi },
    rawHeight,
    shading,
    async *lines(blockSamples) {
      const before = motor.seconds;
      for (let first = 0; first < rawHeight; first += fillLines) {
        const lines = Math.min(fillLines, rawHeight - first);
        if (first > 0) {
          const drainSeconds = carriage.bufferLines / carriage.drainLinesPerSecond;
          await host.wait(drainSeconds);
          pageSeconds += drainSeconds;
        }
        await motor.begin(sweepOf(rowsPerRound, first, lines));
        if (first === 0) await host.input({ kind: 'page', pageId: page.id });
        // A line is read out in the period after its exposure.
        await host.skip(1);
        yield* port.lines(lines, blockSamples);
      }
      await motor.rest();
      pageSeconds += motor.seconds - before;
    },
    develop: (sensorRows, turn) => developer.add(sensorRows, turn, bitsPerChannel),
    pageSeconds: () => pageSeconds,
  };
}

/** Sets the carriage off along a page that repeats, at the sensor's resolution if the motor can. */
export async function sweepForEver(host: Host, port: SerialFirmwarePort, motor: Motor): Promise<void> {
  const { carriage } = motor;
  const turns = port.hardware.wiring.lampRed ? 3 : 1;
  const sweepOf = (rows: number, lines: number): Sweep => ({
    fromRow: bedRows(carriage).page,
    rowsPerLine: rows / turns,
    lines,
    lineSeconds: port.lineSeconds,
  });
  await motor.begin(
    sweepOf(
      fastest(pitches(1, [], turns), (rows) => canSweep(carriage, sweepOf(rows, 1))),
      2 ** 32,
    ),
  );
  await host.skip(1);
}
