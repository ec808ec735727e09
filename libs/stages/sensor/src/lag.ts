import type { Kernels } from '@scantwin/kernels';
import type { Rig } from './rig';

/** Each pulse clears half of what the one before left. This many bring it under 0.4 %, and the last takes it all. */
export const MAX_LAG_PULSES = 8;

/** For how many more pulses an exposure shows, after the one that ends it. */
export const lagPulses = ({ rig, ideal }: { readonly rig: Rig; readonly ideal: boolean }): number =>
  ideal || !rig.sensor.lagShare ? 0 : MAX_LAG_PULSES;

/** Image lag on one output, for one block. It keeps the mean charge of each exposure for as long as that shows. */
export class Lag<Exposure> {
  private readonly means = new Map<Exposure, Float32Array>();
  private readonly spare: Float32Array[] = [];

  constructor(
    private readonly kernels: Kernels,
    private readonly share: number,
    private readonly pixels: number,
    private readonly findMean: (exposure: Exposure, into: Float32Array) => void,
  ) {}

  /** Holds a share of `own` back from `charge`, and adds what the exposures before it give up, newest first. */
  apply(charge: Float32Array, own: Exposure, earlier: readonly Exposure[]): void {
    for (const [exposure, mean] of this.means) {
      if (earlier.includes(exposure)) continue;
      this.means.delete(exposure);
      this.spare.push(mean);
    }
    const add = (exposure: Exposure, weight: number): void => {
      const mean = this.meanOf(exposure);
      this.kernels.mix(charge, charge, mean, mean, this.pixels, 1, weight, 0);
    };
    add(own, -this.share);
    earlier.forEach((exposure, back) =>
      add(exposure, this.share / 2 ** Math.min(back + 1, MAX_LAG_PULSES - 1)),
    );
  }

  private meanOf(exposure: Exposure): Float32Array {
    let mean = this.means.get(exposure);
    if (!mean) {
      mean = this.spare.pop() ?? this.kernels.arena.row(Float32Array, this.pixels);
      this.findMean(exposure, mean);
      this.means.set(exposure, mean);
    }
    return mean;
  }
}
