import { type Kernels, RandomSource } from '@scantwin/kernels';
import { type LineRows, type LineSlot, secondsBetween, type TimingSettings } from '@scantwin/timing';
import type { LineDrive, SensorDrive } from './drive';
import { FilterArray } from './mosaic';
import { blurWeight, Lens } from './optics';
import { photositesOf } from './photosites';
import { outputsOf, type Rig, type SensorOutput } from './rig';
import type { Scene } from './scene';

/** Some active pixels that differ from the rest. */
export interface Spot {
  readonly pixel: number;
  readonly width: number;
  /** The share of their light that they answer to. */
  readonly light: number;
  /** Dark signal, on top of their own. */
  readonly voltsPerSecond: number;
}

/** What is wrong with the lamp and the sensor in one line. The factors are 1 when all is well. */
export interface Disturbance {
  readonly lamp: number;
  readonly darkSignal: number;
  readonly spots: readonly Spot[];
}

const UNDISTURBED: Disturbance = { lamp: 1, darkSignal: 1, spots: [] };

export interface SensorSettings {
  readonly disturbanceAt?: (line: number) => Disturbance;
  readonly rig: Rig;
  readonly timing: TimingSettings;
  readonly drive: SensorDrive;
  readonly seed: number;
  readonly ideal: boolean;
  /** The chip's inputs that are being converted: one row of the block each. */
  readonly inputs: readonly string[];
}

/** Levels span the sensor's range with this much to spare at each end, for noise and offsets. */
const HEADROOM = 0.04;

/** Turns the scene into the levels at the sensor's outputs, for one block. */
export class Readout {
  readonly zeroVolts: number;
  readonly voltsPerStep: number;
  private readonly lenses: Lens[];
  private readonly filters: FilterArray | undefined;
  private readonly outputs: SensorOutput[];
  private readonly tables: { sensitivity: Float32Array; dark: Float32Array; offset: Float32Array }[];
  private readonly leadPixels: number;
  private readonly light: Float32Array;
  private readonly noise: Float32Array;
  private readonly charge: Float32Array;
  private readonly levels: Uint16Array;

  constructor(
    private readonly settings: SensorSettings,
    scene: Scene,
    private readonly kernels: Kernels,
  ) {
    const { rig, seed, ideal } = settings;
    const { sensor } = rig;
    const { arena } = kernels;
    this.voltsPerStep = (sensor.saturationVolts * (1 + 2 * HEADROOM)) / 65535;
    this.zeroVolts = -this.voltsPerStep * Math.round((sensor.saturationVolts * HEADROOM) / this.voltsPerStep);
    this.outputs = outputsOf(sensor);
    this.leadPixels = sensor.dummyPixels + sensor.blackPixels;
    const pixels = this.leadPixels + this.outputs[0].pixels;
    this.tables = photositesOf(rig, seed, ideal, kernels).map((photosites) => {
      const offset = arena.copy(photosites.offsetVolts);
      const ones = arena.row(Float32Array, pixels).fill(1);
      kernels.mix(offset, offset, ones, ones, pixels, 1 / this.voltsPerStep, this.restLevel, 0);
      return {
        sensitivity: arena.copy(photosites.sensitivity),
        dark: arena.copy(photosites.darkVoltsPerSecond),
        offset,
      };
    });
    const sideWeight = ideal ? 0 : blurWeight(rig.optics);
    this.lenses = sensor.rows.map(() => new Lens(kernels, scene, sensor.activePixels, sideWeight));
    this.filters = sensor.mosaic
      ? new FilterArray(kernels, sensor.mosaic, sensor.activePixels, sideWeight, settings)
      : undefined;
    this.light = arena.row(Float32Array, pixels).fill(0);
    this.noise = arena.row(Float32Array, pixels).fill(0);
    this.charge = arena.row(Float32Array, pixels + 1).fill(0);
    this.levels = arena.row(Uint16Array, pixels);
  }

  /** The level of an output with no signal. */
  private get restLevel(): number {
    return Math.round(-this.zeroVolts / this.voltsPerStep);
  }

  line(slot: LineSlot, { shape, rows }: LineRows): void {
    const { rig, timing, inputs } = this.settings;
    const drive = this.settings.drive.lines[slot.indexInSequence];
    const from = shape.intervalPixels + drive.firstPixel;
    rows.forEach((row, input) => {
      const isDelivered = drive.pixelRate === 1 && rig.wiring.outputs.includes(inputs[input]);
      row.fill(this.restLevel, 0, from).fill(this.restLevel, from + (isDelivered ? this.levels.length : 0));
    });
    if (drive.pixelRate === 0) return;
    const disturbance = this.settings.disturbanceAt?.(slot.line) ?? UNDISTURBED;
    const seconds = drive.transfers
      ? secondsBetween(timing, slot.scanPixel - drive.integrationPixels, slot.scanPixel)
      : 0;
    // With lamps that take turns, the page moves once for each round of them.
    const y = Math.floor(slot.pageLine / (rig.wiring.lampRed ? timing.sequence.length : 1));

    rig.sensor.rows.forEach(({ responsivity, lineOffset }, sensorRow) => {
      const [red, green, blue] = responsivity.map(
        (response, colour) =>
          (response *
            rig.optics.illuminanceLux *
            disturbance.lamp *
            rig.optics.lampColour[colour] *
            drive.lampShare[colour] *
            seconds) /
          this.voltsPerStep,
      );
      let light: Float32Array | undefined;
      this.outputs.forEach((output, index) => {
        const row = rows[inputs.indexOf(rig.wiring.outputs[index])] as Uint16Array | undefined;
        if (output.row !== sensorRow || !row) return;
        const lens = this.lenses[sensorRow];
        light ??= this.filters
          ? this.filters.light(lens, y - lineOffset, slot.scanLine, [red, green, blue])
          : lens.light(y - lineOffset, [red, green, blue]);
        this.readOutput(index, light, seconds, slot.line, disturbance);
        this.deliver(row.subarray(from), drive);
      });
    });
  }

  /** Leaves one output's pixels in `levels`. Charges are counted in the block's steps. */
  private readOutput(
    index: number,
    rowLight: Float32Array,
    seconds: number,
    line: number,
    { darkSignal, spots }: Disturbance,
  ): void {
    const { kernels, light, noise, charge, levels, voltsPerStep } = this;
    const { rig, seed, ideal } = this.settings;
    const { sensor } = rig;
    const { first, stride, pixels } = this.outputs[index];
    const { sensitivity, dark, offset } = this.tables[index];
    if (stride === 1) light.set(rowLight.subarray(first, first + pixels), this.leadPixels);
    else kernels.everyOther(light.subarray(this.leadPixels), rowLight.subarray(first), pixels);
    for (const spot of spots) {
      const end = Math.min(Math.ceil((spot.pixel + spot.width - first) / stride), pixels);
      for (
        let n = this.leadPixels + Math.max(Math.ceil((spot.pixel - first) / stride), 0);
        n < this.leadPixels + end;
        n++
      ) {
        light[n] =
          light[n] * spot.light + (spot.voltsPerSecond * seconds) / voltsPerStep / (sensitivity[n] || 1);
      }
    }
    if (!ideal) new RandomSource(seed, `sensor noise ${index}`).gaussian(kernels, noise, line);
    const readNoise = sensor.readNoiseVoltsRms / voltsPerStep;
    kernels.collect(
      charge.subarray(1),
      light,
      sensitivity,
      dark,
      noise,
      levels.length,
      (darkSignal * seconds) / voltsPerStep,
      sensor.saturationVolts / voltsPerStep,
      sensor.voltsPerElectron / voltsPerStep,
      readNoise * readNoise,
    );
    kernels.shiftOut(
      levels,
      charge,
      offset,
      levels.length,
      ideal ? 0 : (1 - sensor.transferEfficiency) / levels.length,
    );
  }

  /** A shift clock at the wrong rate repeats pixels or skips them. */
  private deliver(row: Uint16Array, { pixelRate }: LineDrive): void {
    const { levels } = this;
    if (pixelRate === 1) return row.set(levels.subarray(0, row.length));
    const count = Math.min(row.length, Math.ceil(levels.length / pixelRate));
    for (let n = 0; n < count; n++) row[n] = levels[Math.floor(n * pixelRate)];
  }
}
