import { type Diagnostic, diagnostic } from '@scantwin/diagnostics';
import { type PinProgram, pinEdges, readoutShareHigh } from '@scantwin/timing';
import type { SensorProfile, SensorRole } from './rig';
import type { SensorPins } from './sensor-pins';

export interface TransferFault {
  /** The line has no pulse at all, as against a bad one. */
  readonly isAbsent: boolean;
  readonly diagnostic: Diagnostic;
}

const fault = (message: string, advice: string, isAbsent = false): TransferFault => ({
  isAbsent,
  diagnostic: diagnostic('no-transfer-pulse', message, { advice }),
});

/** Why this line's SH interval fails to move the charge into the shift register, if it does. */
export function transferFault(
  sensor: SensorProfile,
  pins: SensorPins,
  pixelClockHz: number,
): TransferFault | undefined {
  const { line } = pins;
  const gate = pins.program('transfer') as PinProgram;
  const name = `the sensor's ${pins.name('transfer')} input`;
  if (pins.isFloating('transfer')) return fault(`${name} is not driven`, 'Enable that pin');
  if (readoutShareHigh(line, gate) > 0) {
    return fault(
      `${name} is high during the readout`,
      "Check the pin's polarity, source, and on and off points",
    );
  }
  const edges = pinEdges(line, gate, 0, line.intervalPixels);
  const rise = edges.findIndex(({ level }) => level === 1);
  if (rise < 0)
    return fault(
      `${name} is never high in the SH interval`,
      'Give the line an SH interval, with that pin high in it',
      true,
    );
  const from = edges[rise].pixel;
  const to = edges[rise + 1]?.pixel ?? line.intervalPixels;
  const widthNs = ((to - from) / pixelClockHz) * 1e9 - pins.riseNs('transfer');
  if (widthNs < sensor.minTransferNs - 1e-6) {
    return fault(
      `${name} is high for ${widthNs.toFixed(0)} ns, and needs ${sensor.minTransferNs} ns`,
      'Lengthen the SH interval',
    );
  }
  const holds = (role: SensorRole, level: 0 | 1): boolean => {
    const program = pins.program(role);
    return !program || pinEdges(line, program, from, to).every((edge) => edge.level === level);
  };
  // A two-phase register takes the charge under phase 1. A sensor with one clock input handles that inside.
  if (pins.program('phi2') && !holds('phi1', 1)) {
    return fault(
      `${pins.name('phi1')} is not held high during the transfer pulse`,
      'Set it high in those SH states, and stop it before them',
    );
  }
  if (!holds('clearGate', 0)) {
    return fault(
      `${pins.name('clearGate')} is not held low during the transfer pulse`,
      'Set it low in those SH states',
    );
  }
  return undefined;
}
