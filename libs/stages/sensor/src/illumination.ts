import type { Kernels } from '@scantwin/kernels';
import type { Exposure, ExposureSettings, Light } from './exposure';
import { FilterArray } from './mosaic';
import { blurWeight, Lens } from './optics';
import type { Rgb } from './rig';
import { isSameView, type Scene, type View } from './scene';

/** What the light of an exposure gives one row of flawless photosites, in a block's steps. */
export class Illumination {
  private readonly sideWeight: number;
  private readonly lenses: { readonly view: View; readonly lens: Lens }[] = [];
  private readonly filters: FilterArray | undefined;
  private readonly sum: Float32Array;
  private last: { readonly exposure: Exposure; readonly row: Float32Array } | undefined;

  constructor(
    private readonly settings: ExposureSettings & { readonly seed: number },
    private readonly sensorRow: number,
    private readonly sceneOf: (view: View) => Scene,
    private readonly voltsPerStep: number,
    private readonly kernels: Kernels,
  ) {
    const { sensor, optics } = settings.rig;
    this.sideWeight = settings.ideal ? 0 : blurWeight(optics);
    this.filters = sensor.mosaic
      ? new FilterArray(kernels, sensor.mosaic, sensor.activePixels, this.sideWeight, settings)
      : undefined;
    this.sum = kernels.arena.row(Float32Array, sensor.activePixels);
  }

  /** Valid until it is asked for another exposure. `scanLine`, which reads it out, chooses an area sensor's filters. */
  of(exposure: Exposure, scanLine: number): Float32Array {
    if (this.last?.exposure !== exposure) this.last = { exposure, row: this.total(exposure, scanLine) };
    return this.last.row;
  }

  private total(exposure: Exposure, scanLine: number): Float32Array {
    if (exposure.length === 1) return this.part(exposure[0], scanLine);
    const sum = this.sum.fill(0);
    for (const light of exposure) {
      const part = this.part(light, scanLine);
      this.kernels.mix(sum, sum, part, part, sum.length, 1, 1, 0);
    }
    return sum;
  }

  private part({ seconds, view, pageLine, lamps }: Light, scanLine: number): Float32Array {
    const { rig, timing } = this.settings;
    const { illuminanceLux, lampColour } = rig.optics;
    const { responsivity, lineOffset } = rig.sensor.rows[this.sensorRow];
    const steps = (colour: number): number =>
      (responsivity[colour] * illuminanceLux * lampColour[colour] * lamps[colour] * seconds) /
      this.voltsPerStep;
    const weights: Rgb = [steps(0), steps(1), steps(2)];
    // With lamps that take turns, the page moves once for each round of them.
    const y = Math.floor(pageLine / (rig.wiring.lampRed ? timing.sequence.length : 1)) - lineOffset;
    const lens = this.lensOn(view);
    return this.filters ? this.filters.light(lens, y, scanLine, weights) : lens.light(y, weights);
  }

  private lensOn(view: View): Lens {
    const known = this.lenses.find((entry) => isSameView(entry.view, view));
    if (known) return known.lens;
    const lens = new Lens(this.kernels, this.sceneOf(view), this.sum.length, this.sideWeight);
    this.lenses.push({ view, lens });
    return lens;
  }
}
