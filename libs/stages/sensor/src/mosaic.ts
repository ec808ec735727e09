import { type Kernels, PATTERN_PIXELS, RandomSource } from '@scantwin/kernels';
import type { Lens } from './optics';
import type { Mosaic, Rgb } from './rig';

const wrapped = (index: number, length: number): number => ((index % length) + length) % length;

/** The letter of the filter over an active pixel. Lines count from the start of the scan. */
export function filterAt({ lines }: Mosaic, line: number, pixel: number): string {
  const letters = lines[wrapped(line, lines.length)];
  return letters[wrapped(pixel, letters.length)];
}

/** What an area sensor's photosites get of the light, for one block. */
export class FilterArray {
  /** For each line of the tile and each colour: the blur along the line, times what the filters pass. */
  private readonly taps: (Float32Array | undefined)[][];
  private readonly deviation: Float32Array;
  private readonly flaws: RandomSource | undefined;

  constructor(
    private readonly kernels: Kernels,
    private readonly mosaic: Mosaic,
    width: number,
    sideWeight: number,
    { seed, ideal }: { readonly seed: number; readonly ideal: boolean },
  ) {
    const blur = [sideWeight, 1 - 2 * sideWeight, sideWeight];
    this.taps = mosaic.lines.map((_, line) =>
      [0, 1, 2].map((colour) => {
        const weights = new Float32Array(blur.length * PATTERN_PIXELS).map(
          (_, n) => blur[Math.floor(n / PATTERN_PIXELS)] * mosaic.filters[filterAt(mosaic, line, n)][colour],
        );
        return weights.some((weight) => weight !== 0) ? kernels.arena.copy(weights) : undefined;
      }),
    );
    this.deviation = kernels.arena.row(Float32Array, width);
    this.flaws = ideal || mosaic.prnuRms === 0 ? undefined : new RandomSource(seed, 'photosite prnu');
  }

  /** Row `y` of the frame. Its photosites' flaws are the same in every frame. */
  light(lens: Lens, y: number, scanLine: number, weights: Rgb): Float32Array {
    const { kernels, taps, deviation, flaws } = this;
    const light = lens.filteredLight(y, weights, taps[scanLine % taps.length]);
    if (flaws) {
      flaws.gaussian(kernels, deviation, y);
      kernels.vary(light, deviation, deviation.length, this.mosaic.prnuRms);
    }
    return light;
  }
}
