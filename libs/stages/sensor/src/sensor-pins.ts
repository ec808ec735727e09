import {
  type Bit,
  invertPin,
  type LineProgram,
  periodPixels,
  pinEdges,
  type PinProgram,
  type PixelPattern,
  steadyPin,
} from '@scantwin/timing';
import { DRIVEN_BY_BOARD, type SensorRole, type Wiring } from './rig';

/** In pixels from the start of the SH interval. */
export interface Stretch {
  readonly from: number;
  readonly to: number;
}

/** Rounding must not put a time that is exactly at its limit under it. */
export const isShorter = (ns: number, minNs: number): boolean => ns < minNs - 1e-6;

/** A clock that is still at one level so many pixels into the readout has stopped. */
const SEARCHED_PIXELS = 4;

/** One line's signals as the sensor gets them: through the board's wiring and buffers. */
export class SensorPins {
  constructor(
    private readonly wiring: Wiring,
    readonly line: LineProgram,
    readonly pixelClockHz: number,
  ) {}

  toNs(pixels: number): number {
    return (pixels / this.pixelClockHz) * 1e9;
  }

  /** Undefined if the board has no such connection. */
  program(role: SensorRole): PinProgram | undefined {
    const connection = this.wiring[role];
    if (!connection || connection.pin === DRIVEN_BY_BOARD) return undefined;
    const program = this.line.pins[connection.pin] ?? steadyPin('z', this.line.statePixels.length);
    return connection.inverted ? invertPin(program) : program;
  }

  pattern(role: SensorRole): PixelPattern | undefined {
    const readout = this.program(role)?.readout;
    return readout && 'points' in readout ? readout : undefined;
  }

  /** Where the input is at `level`, between two pixels. */
  stretchesAt(role: SensorRole, level: Bit, from: number, to: number): Stretch[] {
    const program = this.program(role);
    if (!program || to <= from) return [];
    const pattern = this.pattern(role);
    const { intervalPixels } = this.line;
    // A pattern that never changes is a level, and need not be unrolled.
    const isSteady = pattern?.points.every((point) => point === pattern.points[0]);
    const edgesTo = isSteady ? Math.min(to, Math.max(from, intervalPixels) + SEARCHED_PIXELS) : to;
    const edges = pinEdges(this.line, program, from, edgesTo);
    return edges.flatMap((edge, index) =>
      edge.level === level ? [{ from: edge.pixel, to: edges[index + 1]?.pixel ?? to }] : [],
    );
  }

  /** For how long a clock stays at `level` around a pulse. Undefined if it is not at that level all through. */
  heldAround(role: SensorRole, level: Bit, pulse: Stretch): Stretch | undefined {
    const end = Math.min(
      Math.max(pulse.to, this.line.intervalPixels) + SEARCHED_PIXELS,
      periodPixels(this.line),
    );
    const held = this.stretchesAt(role, level, 0, end).find(
      ({ from, to }) => from <= pulse.from && pulse.to <= to,
    );
    if (!held) return undefined;
    // It may have been there since the last pixel of the line before.
    const pattern = this.pattern(role);
    const lastOther = pattern?.points.findLastIndex((point) => point !== level) ?? -1;
    const earlier =
      pattern && lastOther >= 0
        ? pattern.pixelsPerCycle * (1 - (lastOther + 1) / pattern.points.length)
        : Infinity;
    return { from: held.from > 0 ? held.from : -earlier, to: held.to < end ? held.to : Infinity };
  }

  isFloating(role: SensorRole): boolean {
    const readout = this.program(role)?.readout;
    return readout !== undefined && !('points' in readout) && readout[0].level === 'z';
  }

  /** The input and its pin, for a message. */
  name(role: SensorRole): string {
    const connection = this.wiring[role];
    return `${role} (${connection?.pin}${connection?.inverted ? ', inverted' : ''})`;
  }

  /** How long the pin takes to bring its load to half the supply. */
  riseNs(role: SensorRole): number {
    return Math.LN2 * (this.program(role)?.driverOhms ?? 0) * (this.wiring[role]?.loadPicofarads ?? 0) * 1e-3;
  }

  delayNs(role: SensorRole): number {
    return (this.wiring[role]?.delayNs ?? 0) + this.riseNs(role);
  }
}
