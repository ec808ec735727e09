import { type Diagnostic, diagnostic, DiagnosticLog } from '@scantwin/diagnostics';
import { type LineProgram, periodPixels, readoutShareHigh, type TimingSettings } from '@scantwin/timing';
import type { Rgb, Rig } from './rig';
import { SensorPins } from './sensor-pins';
import { shiftClocks, type ShiftClocks } from './shift-clocks';
import { transferFault } from './transfer-gate';

/** What the pins make the sensor do in one line. */
export interface LineDrive extends ShiftClocks {
  /** Whether this line's SH interval moves the charge into the shift register. */
  readonly transfers: boolean;
  /** How long that charge was gathered for, in pixels, and for what share of the time each lamp colour was on. */
  readonly integrationPixels: number;
  readonly lampShare: Rgb;
}

export interface SensorDrive {
  readonly lines: readonly LineDrive[];
  readonly diagnostics: readonly Diagnostic[];
}

const LAMPS = ['lampRed', 'lampGreen', 'lampBlue'] as const;

function litPixels(rig: Rig, line: LineProgram, lamp: (typeof LAMPS)[number]): number {
  const pin = new SensorPins(rig.wiring, line).program(lamp);
  if (!pin) return periodPixels(line);
  const inInterval = line.statePixels.reduce(
    (sum, pixels, state) => sum + (pin.states[state] === 1 ? pixels : 0),
    0,
  );
  return inInterval + readoutShareHigh(line, pin) * line.readoutPixels;
}

/** Works out, from the timing generator's pins alone, what the sensor does in each line of the sequence. */
export function driveSensor(rig: Rig, timing: TimingSettings): SensorDrive {
  const { sequence, pixelClockHz } = timing;
  const log = new DiagnosticLog();
  const pins = sequence.map((line) => new SensorPins(rig.wiring, line));
  const faults = pins.map((linePins) => transferFault(rig.sensor, linePins, pixelClockHz));
  // A sequence may leave the pulse out of some lines on purpose, to integrate for longer.
  const hasPulse = faults.some((fault) => fault === undefined);
  for (const fault of faults) if (fault && !(hasPulse && fault.isAbsent)) log.add(fault.diagnostic);

  const lines = sequence.map((_, index): LineDrive => {
    // What a line reads out was gathered during the lines before it, back to the last transfer.
    const gathered: LineProgram[] = [];
    for (let back = 1; back <= sequence.length; back++) {
      const earlier = (index - back + sequence.length) % sequence.length;
      gathered.push(sequence[earlier]);
      if (!faults[earlier]) break;
    }
    const total = (pixels: (line: LineProgram) => number): number =>
      gathered.reduce((sum, line) => sum + pixels(line), 0);
    const integrationPixels = total(periodPixels);
    const [red, green, blue] = LAMPS.map(
      (lamp) => total((line) => litPixels(rig, line, lamp)) / integrationPixels,
    );
    const clocks = shiftClocks(rig, pins[index], pixelClockHz, log);
    return { ...clocks, transfers: !faults[index], integrationPixels, lampShare: [red, green, blue] };
  });

  if (lines.every(({ lampShare }) => lampShare.every((share) => share === 0))) {
    const wired = LAMPS.map((lamp) => rig.wiring[lamp]?.pin).join(', ');
    const advice = 'Enable those pins, and give them on and off points';
    log.add(diagnostic('lamp-off', `none of the lamp pins (${wired}) is ever active`, { advice }));
  }
  return { lines, diagnostics: log.list().map((entry) => ({ ...entry, count: 1 })) };
}
