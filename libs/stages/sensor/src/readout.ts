import { type Kernels, RandomSource } from '@scantwin/kernels';
import type { LineRows, LineSlot } from '@scantwin/timing';
import type { Bed } from './bed';
import type { LineDrive } from './drive';
import { type Charge, type Exposure, exposureSeconds, type ExposureSettings } from './exposure';
import { Illumination } from './illumination';
import { Lag, lagPulses } from './lag';
import { photositesOf } from './photosites';
import { firstLitPixel, outputsOf, readoutOrder, type SensorOutput } from './rig';
import type { Scene, View } from './scene';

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

export interface SensorSettings extends ExposureSettings {
  readonly disturbanceAt?: (line: number) => Disturbance;
  readonly seed: number;
  /** The chip's inputs that are being converted: one row of the block each. */
  readonly inputs: readonly string[];
}

/** Levels span the sensor's range with this much to spare at each end, for noise and offsets. */
const HEADROOM = 0.04;

/** Turns each line's exposure into the levels at the sensor's outputs, for one block. */
export class Readout {
  readonly zeroVolts: number;
  readonly voltsPerStep: number;
  private readonly illuminations: Illumination[];
  private readonly lags: Lag<Exposure>[];
  private readonly outputs: SensorOutput[];
  private readonly tables: { sensitivity: Float32Array; dark: Float32Array; offset: Float32Array }[];
  private readonly leadPixels: number;
  private readonly order: Uint32Array | undefined;
  private readonly light: Float32Array;
  private readonly noise: Float32Array;
  private readonly charge: Float32Array;
  private readonly levels: Uint16Array;
  private scanLine = 0;
  private disturbance = UNDISTURBED;

  constructor(
    private readonly settings: SensorSettings,
    sceneOf: (view: View) => Scene,
    private readonly kernels: Kernels,
    bed?: Bed,
  ) {
    const { rig, seed, ideal } = settings;
    const { sensor } = rig;
    const { arena } = kernels;
    this.voltsPerStep = (sensor.saturationVolts * (1 + 2 * HEADROOM)) / 65535;
    this.zeroVolts = -this.voltsPerStep * Math.round((sensor.saturationVolts * HEADROOM) / this.voltsPerStep);
    this.outputs = outputsOf(sensor);
    this.order = readoutOrder(sensor);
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
    this.illuminations = sensor.rows.map(
      (_, row) => new Illumination(settings, row, sceneOf, this.voltsPerStep, kernels, bed),
    );
    this.lags = (lagPulses(settings) > 0 ? this.outputs : []).map(
      (_, output) =>
        new Lag(kernels, sensor.lagShare ?? 0, pixels, (exposure, into) =>
          this.collect(output, exposure, into, false),
        ),
    );
    this.light = arena.row(Float32Array, pixels).fill(0);
    this.noise = arena.row(Float32Array, pixels).fill(0);
    this.charge = arena.row(Float32Array, pixels + 1).fill(0);
    this.levels = arena.row(Uint16Array, pixels);
  }

  /** The level of an output with no signal. */
  private get restLevel(): number {
    return Math.round(-this.zeroVolts / this.voltsPerStep);
  }

  /** `charge` is as the line begins. */
  line(slot: LineSlot, { gathering, emptied }: Charge, { shape, rows }: LineRows): void {
    const { kernels, levels, charge } = this;
    const { rig, inputs, seed, ideal } = this.settings;
    const drive = this.settings.drive.lines[slot.indexInSequence];
    const written = inputs.map(() => false);
    this.scanLine = slot.scanLine;
    this.disturbance = this.settings.disturbanceAt?.(slot.line) ?? UNDISTURBED;
    const exposure = drive.transfers ? gathering : [];
    const lossPerPixel = ideal ? 0 : (1 - rig.sensor.transferEfficiency) / levels.length;

    rig.wiring.outputs.forEach((input, output) => {
      const row = inputs.indexOf(input);
      if (row < 0 || drive.pixelRate === 0) return;
      if (!ideal) new RandomSource(seed, `sensor noise ${output}`).gaussian(kernels, this.noise, slot.line);
      this.collect(output, exposure, charge.subarray(1), true);
      if (drive.transfers) this.lags.at(output)?.apply(charge.subarray(1), exposure, emptied);
      if (drive.smears) this.smear();
      kernels.shiftOut(levels, charge, this.tables[output].offset, levels.length, lossPerPixel);
      this.deliver(rows[row], shape.intervalPixels, drive);
      written[row] = true;
    });
    rows.forEach((row, index) => written[index] || row.fill(this.restLevel));
  }

  /** The charge that an exposure leaves in one output's photosites, in the block's steps. */
  private collect(output: number, exposure: Exposure, into: Float32Array, isNoisy: boolean): void {
    const { kernels, light, leadPixels, order, voltsPerStep } = this;
    const { sensor } = this.settings.rig;
    const { row, first, stride, pixels } = this.outputs[output];
    const { sensitivity, dark } = this.tables[output];
    const seconds = exposureSeconds(exposure);
    const rowLight = this.illuminations[row].of(exposure, this.scanLine);
    if (order) for (let n = 0; n < pixels; n++) light[leadPixels + n] = rowLight[first + order[n]];
    else if (stride === 1) light.set(rowLight.subarray(first, first + pixels), leadPixels);
    else kernels.everyOther(light.subarray(leadPixels), rowLight.subarray(first), pixels);
    light.fill(light[leadPixels], firstLitPixel(sensor), leadPixels);
    for (const spot of this.disturbance.spots) {
      const placeOf = (pixel: number): number =>
        Math.min(Math.max(Math.ceil((pixel - first) / stride), 0), pixels);
      const darkSteps = (spot.voltsPerSecond * seconds) / voltsPerStep;
      for (let place = placeOf(spot.pixel); place < placeOf(spot.pixel + spot.width); place++) {
        const n = leadPixels + (order?.indexOf(place) ?? place);
        light[n] = light[n] * spot.light + darkSteps / (sensitivity[n] || 1);
      }
    }
    const readNoise = isNoisy ? sensor.readNoiseVoltsRms / voltsPerStep : 0;
    kernels.collect(
      into,
      light,
      sensitivity,
      dark,
      this.noise,
      light.length,
      (this.disturbance.darkSignal * seconds) / voltsPerStep,
      sensor.saturationVolts / voltsPerStep,
      isNoisy ? sensor.voltsPerElectron / voltsPerStep : 0,
      readNoise * readNoise,
    );
  }

  /** Moves half of each pixel's charge to the pixel after it. */
  private smear(): void {
    const { kernels, charge, noise: mixed } = this;
    kernels.mix(mixed, charge, charge.subarray(1), charge, mixed.length, 0.5, 0.5, 0);
    charge.set(mixed, 1);
    mixed.fill(0);
  }

  /** Puts `levels` where the clocks bring them out. A shift clock at the wrong rate repeats pixels or skips them. */
  private deliver(
    row: Uint16Array,
    intervalPixels: number,
    { pixelRate, firstPixel, endPixel }: LineDrive,
  ): void {
    const { levels, restLevel } = this;
    const from = Math.max(firstPixel, 0);
    const to = Math.max(Math.min(endPixel, firstPixel + Math.ceil(levels.length / pixelRate)), from);
    const shifted = row.subarray(intervalPixels + from, intervalPixels + to);
    const lost = from - firstPixel;
    row.fill(restLevel, 0, intervalPixels + from).fill(restLevel, intervalPixels + to);
    if (pixelRate === 1) return shifted.set(levels.subarray(lost, lost + shifted.length));
    for (let n = 0; n < shifted.length; n++) shifted[n] = levels[Math.floor((lost + n) * pixelRate)];
  }
}
