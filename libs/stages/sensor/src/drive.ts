import { type Diagnostic, diagnostic, DiagnosticLog } from '@scantwin/diagnostics';
import type { TimingSettings } from '@scantwin/timing';
import { type Span, spansOf, unlitLamps } from './lamps';
import type { Rig } from './rig';
import { SensorPins } from './sensor-pins';
import { shiftClocks, type ShiftClocks } from './shift-clocks';
import { gateOf } from './transfer-gate';

/** What the pins make the sensor do in one line. */
export interface LineDrive extends ShiftClocks {
  /** Whether the line begins by moving the charge into the shift register. */
  readonly transfers: boolean;
  /** Whether that leaves half of each pixel's charge in the next cell. */
  readonly smears: boolean;
  /** The line, cut at each pulse of the electronic shutter. */
  readonly spans: readonly Span[];
}

export interface SensorDrive {
  readonly lines: readonly LineDrive[];
  readonly diagnostics: readonly Diagnostic[];
  /** Mistakes that only blur: errors on a page, and harmless to an even white or dark. */
  readonly blurs: readonly Diagnostic[];
}

const bothPhasesHigh = (pins: SensorPins): Diagnostic =>
  diagnostic(
    'sensor-clock',
    `${pins.name('phi1')} and ${pins.name('phi2')} are both high during the transfer pulse, so each pixel is mixed with its neighbour`,
    { advice: "Set phi2 low at the sensor in those SH states. A pin's inversion also inverts its SH states" },
  );

/** Works out, from the timing generator's pins alone, what the sensor does in each line of the sequence. */
export function driveSensor(rig: Rig, { sequence, pixelClockHz }: TimingSettings): SensorDrive {
  const log = new DiagnosticLog();
  const pins = sequence.map((line) => new SensorPins(rig.wiring, line, pixelClockHz));
  const gates = pins.map((own, index) => gateOf(rig.sensor, own, pins.at(index - 1) as SensorPins));
  // A sequence may leave the pulse out of some lines on purpose, to integrate for longer.
  const hasPulse = gates.some(({ transfer }) => transfer);
  for (const { diagnostics, absence } of gates)
    log.add(...(absence && !hasPulse ? [absence] : []), ...diagnostics);

  const lines = gates.map((gate, index): LineDrive => {
    // A line with no transfer keeps step with one that has it.
    const transferEnd = (gate.transfer ?? gates.find(({ transfer }) => transfer)?.transfer)?.to ?? 0;
    const origin = Math.min(transferEnd, gate.shutterEnds[0] ?? Infinity);
    return {
      ...shiftClocks(rig, pins[index], gate, log),
      transfers: gate.transfer !== undefined,
      smears: gate.smears ?? false,
      spans: spansOf(pins[index], origin, gate.shutterEnds),
    };
  });
  log.add(...unlitLamps(rig, pins));
  const blurs = lines.some(({ smears }) => smears) ? [bothPhasesHigh(pins[0])] : [];
  return { lines, blurs, diagnostics: log.list().map((entry) => ({ ...entry, count: 1 })) };
}
