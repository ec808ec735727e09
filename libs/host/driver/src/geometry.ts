import type { Hardware } from '@scantwin/chips';
import type { Kernels } from '@scantwin/kernels';
import type { ReceivedLine } from '@scantwin/link';
import { pageOriginPixel, readoutOrder } from '@scantwin/sensor';

/** Where one colour of the page comes from. */
export interface Plane {
  readonly sensorRow: number;
  /** Which line of a round of lamps, or of the mosaic's tile, holds it. */
  readonly turn: number;
  /** How many page rows late it comes. */
  readonly lagRows: number;
}

/** How the board's sensor lays the page out over inputs, pixels and lines. */
export class Geometry {
  /** Three for a sensor whose lamps take turns; otherwise one. */
  readonly linesPerRow: number;
  /** Lines repeat their colours after this many. */
  readonly turns: number;
  readonly rawChannels: 1 | 3;
  /** The number of colours in the developed picture. */
  readonly colours: 1 | 3;
  /** Red, green and blue; or one, grey; or one for each line of the mosaic's tile. */
  readonly planes: readonly Plane[];
  /** How many page rows after the even pixels the odd ones come. */
  readonly staggerRows: number;

  /** The pixels of each output before its first active one. */
  private readonly leadPixels: number;
  private readonly order: Uint32Array | undefined;

  constructor(
    private readonly hardware: Hardware,
    latePixels = 0,
  ) {
    const { sensor, wiring } = hardware;
    this.leadPixels = Math.max(sensor.dummyPixels + sensor.blackPixels + latePixels, 0);
    this.order = readoutOrder(sensor);
    this.staggerRows = sensor.staggerLines ?? 0;
    this.linesPerRow = wiring.lampRed ? 3 : 1;
    this.turns = sensor.mosaic?.lines.length ?? this.linesPerRow;
    const rows = sensor.rows.map(({ colour, lineOffset }, sensorRow) => ({
      colour,
      sensorRow,
      turn: 0,
      lagRows: lineOffset,
    }));
    const order = ['red', 'green', 'blue'];
    this.planes =
      this.turns > 1
        ? Array.from({ length: this.turns }, (_, turn) => ({ ...rows[0], turn }))
        : rows.sort((a, b) => order.indexOf(a.colour) - order.indexOf(b.colour));
    this.rawChannels = sensor.rows.length === 3 ? 3 : 1;
    this.colours = sensor.mosaic || this.planes.length === 3 ? 3 : 1;
  }

  /** The pixels to take from each input: all that the line has, and at least all that the sensor has. */
  readoutPixels({ codes }: ReceivedLine): number {
    const { activePixels, taps } = this.hardware.sensor;
    return Math.max(codes[0].length, this.leadPixels + activePixels / taps);
  }

  /** The whole readout of each sensor row, in the kernels' arena, its outputs and segments put back in their places. */
  sensorRows(
    { codes }: ReceivedLine,
    inputs: readonly string[],
    readoutPixels: number,
    kernels: Kernels,
  ): Uint16Array[] {
    const { sensor, wiring } = this.hardware;
    const { order, leadPixels } = this;
    const { arena } = kernels;
    return sensor.rows.map((_, row) => {
      const merged = arena.row(Uint16Array, readoutPixels * sensor.taps);
      const isInterleaved = sensor.taps === 2 && sensor.tapOrder === 'interleaved';
      const taps = wiring.outputs.slice(row * sensor.taps, (row + 1) * sensor.taps).map((input, tap) => {
        const place = isInterleaved
          ? arena.row(Uint16Array, readoutPixels)
          : merged.subarray(tap * readoutPixels, (tap + 1) * readoutPixels);
        // An output whose input the chip does not convert gives zeros.
        const received = inputs.includes(input)
          ? codes[inputs.indexOf(input)].subarray(0, readoutPixels)
          : [];
        place.fill(0, received.length).set(received);
        for (let n = 0; order && n < order.length; n++)
          place[leadPixels + order[n]] = received[leadPixels + n] ?? 0;
        return place;
      });
      if (isInterleaved) kernels.interleave(merged, taps[0], taps[1], taps[1], readoutPixels, 2);
      return merged;
    });
  }

  /** The column of the raw picture that sees column `x` of a page. */
  rawColumn(x: number, { width, rawWidth }: { readonly width: number; readonly rawWidth: number }): number {
    return this.columnOfPixel(pageOriginPixel(this.hardware.sensor.activePixels, width) + x, rawWidth);
  }

  /** The column of the raw picture that holds an active pixel, or the last one if it lies beyond that. */
  columnOfPixel(pixel: number, rawWidth: number): number {
    const { activePixels, taps, tapOrder } = this.hardware.sensor;
    const segments = tapOrder === 'segments' ? taps : 1;
    const pixels = activePixels / segments;
    const active = Math.min(pixel, activePixels - 1);
    return (Math.floor(active / pixels) * rawWidth + this.leadPixels * taps) / segments + (active % pixels);
  }

  /** Copies the active pixels out of a sensor row. */
  copyActive(row: Uint16Array, into: Uint16Array): void {
    const { activePixels, taps, tapOrder } = this.hardware.sensor;
    const segments = tapOrder === 'segments' ? taps : 1;
    const lead = (this.leadPixels * taps) / segments;
    const pixels = activePixels / segments;
    for (let segment = 0; segment < segments; segment++) {
      const from = (segment * row.length) / segments + lead;
      into.set(row.subarray(from, from + pixels), segment * pixels);
    }
  }
}
