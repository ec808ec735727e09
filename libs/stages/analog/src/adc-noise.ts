import { gaussianValues, type Kernels, PATTERN_PIXELS, type RandomSource, RowViews } from '@scantwin/kernels';
import type { AnalogSettings } from './settings';

/** Unit noise as `digitise` takes it: pixel n has `values[picks[n]]`. */
interface UnitNoise {
  readonly values: Float32Array;
  readonly picks: Uint16Array;
}

/** The most that 16-bit picks can tell apart, in whole patterns. A longer line takes its noise in several parts. */
export const MAX_PART_PIXELS = 2 ** 16 - (2 ** 16 % PATTERN_PIXELS);

const eachInTurn = (): Uint16Array => new Uint16Array(MAX_PART_PIXELS).map((_, n) => n);

/** The noise at the ADC's input, for one channel's line at a time. */
export class AdcNoise {
  private readonly table: Float32Array;
  private readonly picks: RowViews<Uint16Array>;
  /** For a chip whose noise grows with the signal's steps. Each pixel then has a value of its own. */
  private readonly stepped:
    | { readonly share: number; readonly values: RowViews<Float32Array>; readonly perLsb: Float32Array }
    | undefined;

  constructor(
    private readonly settings: AnalogSettings,
    longestPixels: number,
    private readonly kernels: Kernels,
  ) {
    const { arena } = kernels;
    const share = settings.ideal ? 0 : settings.adc.stepNoiseShare;
    this.table = settings.ideal ? arena.row(Float32Array, 1).fill(0) : gaussianValues(kernels);
    this.picks = new RowViews(arena.row(Uint16Array, longestPixels).fill(0));
    this.stepped = share
      ? {
          share,
          values: arena.views(Float32Array, longestPixels),
          perLsb: arena.row(Float32Array, PATTERN_PIXELS),
        }
      : undefined;
  }

  draw(source: RandomSource, line: number, pixels: number): void {
    if (this.stepped) source.gaussian(this.kernels, this.stepped.values.upTo(pixels), line);
    else if (!this.settings.ideal) source.pick(this.kernels, this.picks.upTo(pixels), line);
  }

  /**
   * The noise is later multiplied by `steadyLsbRms`, which pixels use in turn. `signal` is the ADC's input, from the
   * pixel before `from`.
   */
  part(from: number, to: number, signal: Float32Array, steadyLsbRms: Float32Array): UnitNoise {
    const { kernels, stepped } = this;
    if (!stepped) return { values: this.table, picks: this.picks.from(from) };
    const values = stepped.values.from(from);
    for (let n = 0; n < PATTERN_PIXELS; n++)
      stepped.perLsb[n] = steadyLsbRms[n] > 0 ? stepped.share / steadyLsbRms[n] : 0;
    kernels.widenNoise(values, signal, stepped.perLsb, to - from, (1 << this.settings.adc.bits) - 1);
    return { values, picks: kernels.arena.table(eachInTurn) };
  }
}
