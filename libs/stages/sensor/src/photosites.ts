import { type Kernels, RandomSource } from '@scantwin/kernels';
import { lampProfile } from './optics';
import { firstLitPixel, outputsOf, readoutOrder, type Rig } from './rig';

/** What is fixed about each pixel of one output, in readout order. */
export interface Photosites {
  /** The lamp's profile and the pixel's own response. Zero for dummy and shielded pixels. */
  readonly sensitivity: Float32Array;
  readonly darkVoltsPerSecond: Float32Array;
  readonly offsetVolts: Float32Array;
}

function draw({ sensor, optics }: Rig, seed: number, ideal: boolean, kernels: Kernels): Photosites[] {
  const lead = sensor.dummyPixels + sensor.blackPixels;
  const flaw = ideal ? 0 : 1;
  const order = readoutOrder(sensor);
  return outputsOf(sensor).map(({ row, first, stride, pixels }, output) => {
    const gaussian = (name: string): Float32Array => {
      const values = kernels.arena.row(Float32Array, lead + pixels);
      new RandomSource(seed, name).gaussian(kernels, values, output);
      return values;
    };
    const [prnu, dsnu] = [gaussian('prnu'), gaussian('dsnu')];
    const chips = new RandomSource(seed, `sensor chips ${row}`);
    const place = (n: number): number => first + (order?.[n - lead] ?? n - lead) * stride;
    const oddEven = (n: number): number => (place(n) & 1 ? 0.5 : -0.5);
    return {
      sensitivity: prnu.map((deviation, n) => {
        if (n < firstLitPixel(sensor)) return 0;
        if (n < lead) return lampProfile(optics, (first + 0.5) / sensor.activePixels);
        const chip = chips.uniform(-1, 1, Math.floor(place(n) / sensor.chipPixels));
        const error =
          deviation * sensor.prnuRms + oddEven(n) * sensor.oddEvenImbalance + chip * sensor.chipGainSpread;
        return lampProfile(optics, (place(n) + 0.5) / sensor.activePixels) * Math.max(0, 1 + flaw * error);
      }),
      // Dark current is log-normal: never negative, with a tail of warm pixels.
      darkVoltsPerSecond: dsnu.map((deviation, n) => {
        const variance = flaw * Math.log(1 + sensor.dsnuRms * sensor.dsnuRms);
        return n < sensor.dummyPixels
          ? 0
          : sensor.darkVoltsPerSecond * Math.exp(deviation * Math.sqrt(variance) - variance / 2);
      }),
      offsetVolts: dsnu.map((_, n) => oddEven(n) * sensor.oddEvenOffsetVolts),
    };
  });
}

const MAX_CACHED = 32;
const cache = new Map<string, Photosites[]>();
const rigKeys = new WeakMap<Rig, string>();

/** This particular sensor's pixels, drawn from the seed. */
export function photositesOf(rig: Rig, seed: number, ideal: boolean, kernels: Kernels): Photosites[] {
  if (!rigKeys.has(rig)) rigKeys.set(rig, JSON.stringify([rig.sensor, rig.optics.fallOff]));
  const key = `${seed} ${ideal} ${rigKeys.get(rig)}`;
  let photosites = cache.get(key);
  if (!photosites) {
    if (cache.size >= MAX_CACHED) cache.clear();
    cache.set(key, (photosites = draw(rig, seed, ideal, kernels)));
  }
  return photosites;
}
