import { fillRow, gaussianValues, type Kernels, RandomSource, RowViews } from '@scantwin/kernels';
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
  /** The level of an output with no signal. */
  private readonly restLevel: number;
  private readonly illuminations: Illumination[];
  private readonly lags: Lag<Exposure>[];
  private readonly outputs: SensorOutput[];
  private readonly tables: { sensitivity: Float32Array; dark: Float32Array; offset: Float32Array }[];
  private readonly noiseSources: RandomSource[];
  private readonly leadPixels: number;
  private readonly order: Uint32Array | undefined;
  private readonly light: RowViews<Float32Array>;
  private readonly noise: Float32Array;
  private readonly noisePicks: Uint16Array;
  private readonly smeared: Float32Array;
  /** It starts with a pixel before the first, which stays empty. */
  private readonly charge: RowViews<Float32Array>;
  private readonly levels: RowViews<Uint16Array>;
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
    this.restLevel = Math.round(-this.zeroVolts / this.voltsPerStep);
    this.outputs = outputsOf(sensor);
    this.order = readoutOrder(sensor);
    this.leadPixels = sensor.dummyPixels + sensor.blackPixels;
    const pixels = this.leadPixels + this.outputs[0].pixels;
    const ones = fillRow(kernels, arena.row(Float32Array, pixels), 1);
    this.noiseSources = this.outputs.map((_, output) => new RandomSource(seed, `sensor noise ${output}`));
    this.tables = photositesOf(rig, seed, ideal, kernels).map((photosites) => {
      const offset = arena.copy(photosites.offsetVolts);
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
    this.light = new RowViews(arena.row(Float32Array, pixels).fill(0));
    this.noise = ideal ? arena.row(Float32Array, 1).fill(0) : gaussianValues(kernels);
    this.noisePicks = arena.row(Uint16Array, pixels).fill(0);
    this.smeared = arena.row(Float32Array, pixels);
    this.charge = new RowViews(arena.row(Float32Array, pixels + 1).fill(0));
    this.levels = arena.views(Uint16Array, pixels);
  }

  /** `charge` is as the line begins. */
  line(slot: LineSlot, { gathering, emptied }: Charge, { shape, rows }: LineRows): void {
    const { kernels, charge } = this;
    const levels = this.levels.whole;
    const { rig, inputs, ideal } = this.settings;
    const drive = this.settings.drive.lines[slot.indexInSequence];
    this.scanLine = slot.scanLine;
    this.disturbance = this.settings.disturbanceAt?.(slot.line) ?? UNDISTURBED;
    const exposure = drive.transfers ? gathering : [];
    const lossPerPixel = ideal ? 0 : (1 - rig.sensor.transferEfficiency) / levels.length;

    for (let row = 0; row < rows.length; row++) {
      const output = rig.wiring.outputs.indexOf(inputs[row]);
      if (output < 0 || drive.pixelRate === 0) {
        rows[row].fill(this.restLevel);
        continue;
      }
      if (!ideal) this.noiseSources[output].pick(kernels, this.noisePicks, slot.line);
      this.collect(output, exposure, charge.from(1), true);
      if (drive.transfers) this.lags.at(output)?.apply(charge.from(1), exposure, emptied);
      if (drive.smears) this.smear();
      kernels.shiftOut(levels, charge.whole, this.tables[output].offset, levels.length, lossPerPixel);
      this.deliver(rows[row], shape.intervalPixels, drive);
    }
  }

  /** The charge that an exposure leaves in one output's photosites, in the block's steps. */
  private collect(output: number, exposure: Exposure, into: Float32Array, isNoisy: boolean): void {
    const { kernels, leadPixels, order, voltsPerStep } = this;
    const light = this.light.whole;
    const { sensor } = this.settings.rig;
    const { row, first, stride, pixels } = this.outputs[output];
    const { sensitivity, dark } = this.tables[output];
    const seconds = exposureSeconds(exposure);
    const rowLight = this.illuminations[row].of(exposure, this.scanLine);
    if (order) for (let n = 0; n < pixels; n++) light[leadPixels + n] = rowLight[first + order[n]];
    else if (stride === 1) light.set(rowLight.subarray(first, first + pixels), leadPixels);
    else kernels.everyOther(this.light.from(leadPixels), rowLight.subarray(first), pixels);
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
      this.noisePicks,
      light.length,
      (this.disturbance.darkSignal * seconds) / voltsPerStep,
      sensor.saturationVolts / voltsPerStep,
      isNoisy ? sensor.voltsPerElectron / voltsPerStep : 0,
      readNoise * readNoise,
    );
  }

  /** Moves half of each pixel's charge to the pixel after it. */
  private smear(): void {
    const { kernels, charge, smeared } = this;
    kernels.mix(smeared, charge.whole, charge.from(1), charge.whole, smeared.length, 0.5, 0.5, 0);
    charge.whole.set(smeared, 1);
  }

  /** Puts `levels` where the clocks bring them out. A shift clock at the wrong rate repeats pixels or skips them. */
  private deliver(
    row: Uint16Array,
    intervalPixels: number,
    { pixelRate, firstPixel, endPixel }: LineDrive,
  ): void {
    const { restLevel } = this;
    const levels = this.levels.whole;
    const from = Math.max(firstPixel, 0);
    const to = Math.max(Math.min(endPixel, firstPixel + Math.ceil(levels.length / pixelRate)), from);
    const start = intervalPixels + from;
    const count = Math.min(to - from, row.length - start);
    const lost = from - firstPixel;
    row.fill(restLevel, 0, start).fill(restLevel, intervalPixels + to);
    if (count <= 0) return;
    if (pixelRate === 1)
      return row.set(lost ? levels.subarray(lost, lost + count) : this.levels.upTo(count), start);
    for (let n = 0; n < count; n++) row[start + n] = levels[Math.floor((lost + n) * pixelRate)];
  }
}
