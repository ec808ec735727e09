import { range } from '../statistics';
import type { Camera, Image } from './camera';
import type { EmvaWriter } from './emva';
import { signalOf, temporalVariance } from './image-statistics';

/** One plane at one exposure, in codes. */
export interface Point {
  readonly seconds: number;
  /** Bright minus dark. */
  readonly signal: number;
  readonly variance: number;
  readonly darkVariance: number;
  /** The share of the noise that stays in its own pixel. */
  readonly kept: number;
}

/** The longest exposure gives this many times the light of the calibrated white. */
const OVEREXPOSURE = 1.5;
const SPATIAL_IMAGES = 16;

/** Exposures from the firmware's own to `longest` times that, under steady light. By plane. */
export async function sweep(
  camera: Camera,
  longest: number,
  isQuick: boolean,
  emva?: EmvaWriter,
): Promise<Point[][]> {
  const [steps, height] = isQuick ? [12, 4] : [24, 16];
  const points: Point[][] = camera.planes.map(() => []);
  for (const step of range(steps)) {
    const seconds = await camera.expose(1 + ((longest - 1) * step) / (steps - 1));
    const pairOf = async (wanted: number): Promise<Image[][]> => {
      const reflectance = await camera.show(wanted);
      const pair = await camera.images(2, height);
      await emva?.add(seconds, reflectance, pair);
      // About half way to saturation.
      if (emva && step === Math.floor(steps / 3))
        await emva.add(seconds, reflectance, await camera.images(SPATIAL_IMAGES, height));
      return pair;
    };
    const [bright, dark] = [await pairOf(OVEREXPOSURE / longest), await pairOf(0)];
    points.forEach((list, n) => {
      const [lit, unlit] = [temporalVariance(bright[n]), temporalVariance(dark[n])];
      list.push({
        seconds,
        signal: signalOf(bright[n]) - signalOf(dark[n]),
        variance: lit.total - unlit.total,
        darkVariance: unlit.own,
        kept: (lit.own - unlit.own) / (lit.total - unlit.total),
      });
    });
  }
  await emva?.finish();
  return points;
}

/** The level of each plane, in codes above black, under so much light that nothing more gets through. */
export async function saturationOf(camera: Camera, longest: number): Promise<number[]> {
  await camera.expose(longest);
  await camera.show(1);
  return (await camera.images(1, 2)).map(signalOf);
}
