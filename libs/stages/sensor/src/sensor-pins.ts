import { invertPin, type LineProgram, type PinProgram, type PixelPattern, steadyPin } from '@scantwin/timing';
import type { SensorRole, Wiring } from './rig';

/** One line's signals as the sensor gets them: through the board's wiring and buffers. */
export class SensorPins {
  constructor(
    private readonly wiring: Wiring,
    readonly line: LineProgram,
  ) {}

  /** Undefined if the board has no such connection. */
  program(role: SensorRole): PinProgram | undefined {
    const connection = this.wiring[role];
    if (!connection) return undefined;
    const program = this.line.pins[connection.pin] ?? steadyPin('z', this.line.statePixels.length);
    return connection.inverted ? invertPin(program) : program;
  }

  pattern(role: SensorRole): PixelPattern | undefined {
    const readout = this.program(role)?.readout;
    return readout && 'points' in readout ? readout : undefined;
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
