import { type AnalogSettings, type InputPath, inputPath } from '@scantwin/analog';
import { type Remedy, remedyFor } from '@scantwin/checks';
import {
  type Chip,
  chipNamed,
  type Conditions,
  type Decoder,
  type Hardware,
  inputsOnBoard,
  markAssumed,
  placeOfField,
  type Subject,
} from '@scantwin/chips';
import type { Diagnostic } from '@scantwin/diagnostics';
import { type ArmedFault, sensorDisturbance } from '@scantwin/faults';
import { driveSensor, type SourceSettings } from '@scantwin/sensor';
import { periodPixels, type TimingSettings } from '@scantwin/timing';
import { setupCache } from './setup-cache';

const MAX_BLOCK_LINES = 2048;

const timings = setupCache<TimingSettings>();
const drives = new WeakMap<TimingSettings, { hardware: Hardware; drive: SourceSettings['drive'] }>();

function driveOf(hardware: Hardware, timing: TimingSettings): SourceSettings['drive'] {
  const kept = drives.get(timing);
  if (kept?.hardware === hardware) return kept.drive;
  const drive = driveSensor(hardware, timing);
  drives.set(timing, { hardware, drive });
  return drive;
}

/** All that a stage needs in order to know its settings. Plain data: it is what travels between services. */
export interface Setup {
  readonly chip: string;
  readonly registers: Uint8Array;
  readonly conditions: Conditions;
  /** Those that are active. */
  readonly faults: readonly ArmedFault[];
  /** Set for a chip after a board's first. */
  readonly position?: number;
}

/** The stages' settings for one setup, each worked out when it is first needed. */
export class Plan {
  readonly chip: Chip;
  decoder: Decoder;
  private cached: {
    timing?: TimingSettings;
    source?: SourceSettings;
    analog?: AnalogSettings;
    path?: InputPath;
  } = {};

  constructor(public setup: Setup) {
    this.chip = chipNamed(setup.chip);
    this.decoder = this.chip.decode(setup.registers, setup.conditions);
  }

  get timing(): TimingSettings {
    return (this.cached.timing ??= timings(this.setup, () => this.decoder.timing()));
  }

  get analog(): AnalogSettings {
    return (this.cached.analog ??= this.decoder.analog());
  }

  get lineSeconds(): number {
    return periodPixels(this.timing.sequence[0]) / this.timing.pixelClockHz;
  }

  get source(): SourceSettings {
    const { hardware, seed, ideal } = this.setup.conditions;
    return (this.cached.source ??= {
      disturbanceAt: sensorDisturbance(
        this.setup.faults,
        seed,
        hardware.sensor.activePixels,
        this.lineSeconds,
      ),
      rig: hardware,
      timing: this.timing,
      drive: driveOf(hardware, this.timing),
      seed,
      ideal,
      inputs: this.sourceInputs,
    });
  }

  /** The rows of the sensor's blocks: the inputs that this chip converts, and then all those of its slaves. */
  private get sourceInputs(): string[] {
    const slaves = inputsOnBoard(this.chip, this.setup.conditions.hardware).slice(this.chip.inputs.length);
    return [...this.analog.channels.map(({ input }) => input), ...slaves];
  }

  get path(): InputPath {
    const { hardware } = this.setup.conditions;
    return (this.cached.path ??= inputPath(
      this.analog,
      hardware,
      hardware.inputs,
      this.source.drive,
      this.timing.pixelClockHz,
      Math.min(...this.timing.sequence.map((line) => line.readoutPixels)),
    ));
  }

  /** The chip runs only because of a single trigger, and so makes one line. */
  get needsTrigger(): boolean {
    const { registers, conditions } = this.setup;
    return (
      conditions.isTriggered &&
      this.chip.decode(registers, { ...conditions, isTriggered: false }).halts().length > 0
    );
  }

  /** How many lines make a block of about this many samples. */
  blockLines(samples: number): number {
    const lineSamples = this.sourceInputs.length * Math.max(...this.timing.sequence.map(periodPixels));
    return Math.min(Math.max(Math.floor(samples / lineSamples), 1), MAX_BLOCK_LINES);
  }

  /** What is wrong between the chip and a real sensor. */
  sensorDiagnostics(isOnPage = true): Diagnostic[] {
    const blur = (entry: Diagnostic): Diagnostic =>
      isOnPage
        ? entry
        : { ...entry, severity: 'warning', message: `${entry.message}, which will blur a page` };
    const foundBy = ({ source, path }: Plan): Diagnostic[] => [
      ...source.drive.diagnostics,
      ...source.drive.blurs.map(blur),
      ...path.diagnostics,
    ];
    const shifts = ({ source }: Plan): boolean => source.drive.lines.some(({ pixelRate }) => pixelRate > 0);
    const found = this.withFields(foundBy(this));
    return markAssumed(this.chip.assumptions, this.setup.conditions.hardware, found, (hardware) => {
      const other = this.on(hardware);
      // A reading that stops the chip or the sensor hides mistakes, and mends none.
      const stops = other.decoder.halts().length > 0 || (shifts(this) && !shifts(other));
      return stops ? undefined : foundBy(other);
    });
  }

  /** The chip's own rules. To them, a signal that arrives whole pixels late is a sensor with more dummy pixels. */
  rules(withSensor: boolean, subject?: Subject): Diagnostic[] {
    const latePixels = withSensor && this.decoder.halts().length === 0 ? this.path.latePixels : 0;
    if (latePixels === 0) return this.decoder.rules(withSensor, subject);
    const { hardware } = this.setup.conditions;
    const sensor = { ...hardware.sensor, dummyPixels: hardware.sensor.dummyPixels + latePixels };
    return this.on({ ...hardware, sensor }).decoder.rules(true, subject);
  }

  /** The field that a remedy changes, and its register. Empty if the chip has none. */
  placeOf(remedy: Remedy, input: string, turn: number): Pick<Diagnostic, 'field' | 'register'> {
    const field = this.decoder.remedies?.(input, turn)[remedy];
    return field === undefined ? {} : placeOfField(this.chip.table, field);
  }

  protected withFields(found: readonly Diagnostic[]): Diagnostic[] {
    return found.map((entry) => {
      const { remedy, input = this.analog.channels[0].input } = remedyFor(entry) ?? {};
      return remedy ? { ...entry, ...this.placeOf(remedy, input, 0) } : entry;
    });
  }

  private on(hardware: Hardware): Plan {
    return new Plan({ ...this.setup, conditions: { ...this.setup.conditions, hardware } });
  }

  /** Call this after a loop has changed gains or offsets in `setup.registers`. Loops never change the timing. */
  gainsChanged(latched: Conditions['latched']): void {
    this.setup = { ...this.setup, conditions: { ...this.setup.conditions, latched } };
    this.decoder = this.chip.decode(this.setup.registers, this.setup.conditions);
    this.cached = { timing: this.cached.timing, source: this.cached.source };
  }
}
