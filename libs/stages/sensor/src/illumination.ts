import { type Kernels, PATTERN_PIXELS } from '@scantwin/kernels';
import type { Bed } from './bed';
import type { Exposure, ExposureSettings, Light } from './exposure';
import { FilterArray } from './mosaic';
import { blurWeight, Lens } from './optics';
import type { Rgb } from './rig';
import { isSameView, type Scene, type View } from './scene';

/** What the light of an exposure gives one row of flawless photosites, in a block's steps. */
export class Illumination {
  private readonly sideWeight: number;
  private readonly lenses: { readonly view: View; readonly parity: number; readonly lens: Lens }[] = [];
  /** For a staggered sensor: its row, and the weights that pick the even pixels and the odd ones. */
  private readonly stagger: { readonly row: Float32Array; readonly picks: Float32Array[] } | undefined;
  private readonly filters: FilterArray | undefined;
  private readonly sum: Float32Array;
  private last: { readonly exposure: Exposure; readonly row: Float32Array } | undefined;

  constructor(
    private readonly settings: ExposureSettings & { readonly seed: number },
    private readonly sensorRow: number,
    private readonly sceneOf: (view: View) => Scene,
    private readonly voltsPerStep: number,
    private readonly kernels: Kernels,
    private readonly bed?: Bed,
  ) {
    const { sensor, optics } = settings.rig;
    this.sideWeight = settings.ideal ? 0 : blurWeight(optics);
    this.filters = sensor.mosaic
      ? new FilterArray(kernels, sensor.mosaic, sensor.activePixels, this.sideWeight, settings)
      : undefined;
    this.sum = kernels.arena.row(Float32Array, sensor.activePixels);
    const pick = (parity: number): Float32Array =>
      kernels.arena.copy(Float32Array.from({ length: PATTERN_PIXELS }, (_, n) => Number(n % 2 === parity)));
    this.stagger = sensor.staggerLines
      ? { row: kernels.arena.row(Float32Array, sensor.activePixels), picks: [pick(0), pick(1)] }
      : undefined;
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

  private part(light: Light, scanLine: number): Float32Array {
    if (!this.stagger) return this.seenBy(0, light, scanLine);
    const { row, picks } = this.stagger;
    row.fill(0);
    picks.forEach((pick, parity) =>
      this.kernels.convolve(row, this.seenBy(parity, light, scanLine), pick, row.length, 1),
    );
    return row;
  }

  /** A whole row's light, at the place of the even pixels (0) or of the odd ones (1). */
  private seenBy(parity: number, light: Light, scanLine: number): Float32Array {
    const { fromSeconds, seconds, view, pageLine, lamps } = light;
    const { rig, timing } = this.settings;
    const { illuminanceLux, lampColour } = rig.optics;
    const { responsivity, lineOffset } = rig.sensor.rows[this.sensorRow];
    const steps = (colour: number): number =>
      (responsivity[colour] * illuminanceLux * lampColour[colour] * lamps[colour] * seconds) /
      this.voltsPerStep;
    const weights: Rgb = [steps(0), steps(1), steps(2)];
    const behindRows = lineOffset + parity * (rig.sensor.staggerLines ?? 0);
    const lens = this.lensOn(view, parity);
    if (this.bed && view.kind !== 'dark')
      return lens.meanLight(
        this.bed.sight(fromSeconds, seconds, behindRows, this.sideWeight, lens.pageRows),
        weights,
      );
    // With lamps that take turns, the page moves once for each round of them.
    const y = Math.floor(pageLine / (rig.wiring.lampRed ? timing.sequence.length : 1)) - behindRows;
    if (!this.filters) return lens.light(y, weights);
    const share = lens.rowShare(rig.optics, y);
    return this.filters.light(lens, y, scanLine, [
      share * weights[0],
      share * weights[1],
      share * weights[2],
    ]);
  }

  private lensOn(view: View, parity: number): Lens {
    const known = this.lenses.find((entry) => entry.parity === parity && isSameView(entry.view, view));
    if (known) return known.lens;
    const lens = new Lens(this.kernels, this.sceneOf(view), this.sum.length, this.sideWeight);
    this.lenses.push({ view, parity, lens });
    return lens;
  }
}
