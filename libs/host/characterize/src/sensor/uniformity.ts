import type { SensorProfile } from '@scantwin/sensor';
import { mean } from '../statistics';
import { type Camera, EDGE_PIXELS, type Image } from './camera';
import { signalOf, spatialVariance } from './image-statistics';

const BLOCK_PIXELS = 128;
const SAMPLING_ERROR = { quick: 0.014, full: 0.01 };
const MAX_SENSORS = 16;

/** A profile describes a population. Warm pixels give dark signal a long tail, so one sensor has too few to show its DSNU. */
export function sensorsNeeded({ dsnuRms, activePixels, rows }: SensorProfile, isQuick: boolean): number {
  const w = 1 + dsnuRms ** 2;
  const kurtosis = w ** 4 + 2 * w ** 3 + 3 * w ** 2 - 3;
  return Math.min(
    Math.ceil(
      (kurtosis - 1) / (4 * SAMPLING_ERROR[isQuick ? 'quick' : 'full'] ** 2) / (activePixels * rows.length),
    ),
    MAX_SENSORS,
  );
}

/** One sensor's squared PRNU, as a share of the signal, and squared DSNU, in volts a second. */
export async function uniformityOf(camera: Camera, longest: number): Promise<{ prnu: number; dsnu: number }> {
  const { sensor } = camera.hardware;
  const chipPixels = sensor.chipPixels / (sensor.tapOrder === 'interleaved' ? sensor.taps : 1);
  const blockPixels = Math.min(
    BLOCK_PIXELS,
    Math.floor(chipPixels),
    ...camera.planes.map(({ count }) => Math.floor(count / 3)),
  );
  const spatial = (images: Image[], isArea = false): number =>
    spatialVariance(images, isArea, blockPixels, blockPixels - EDGE_PIXELS);

  const baseSeconds = await camera.expose(1);
  await camera.show(0);
  const dark = await camera.images(8, 2);
  await camera.show(0.5);
  const bright = await camera.images(8, 2);
  const prnu = mean(
    bright.map(
      (images, n) =>
        (spatial(images, Boolean(sensor.mosaic)) - spatial(dark[n])) /
        (signalOf(images) - signalOf(dark[n])) ** 2,
    ),
  );

  const channels = await camera.magnify();
  await camera.show(0);
  const blacks = await camera.images(1, 1);
  // As long as the darkest pixels stay well above code 0.
  const fallVoltsPerSecond = Math.min(4 * sensor.dsnuRms, 1) * sensor.darkVoltsPerSecond;
  const roomVolts = Math.min(...blacks.map(([{ blackLsb }], n) => (0.5 * blackLsb) / channels[n].lsbPerVolt));
  const seconds = await camera.expose(
    Math.min(Math.max(roomVolts / fallVoltsPerSecond / baseSeconds, 1), longest),
  );
  await camera.show(0);
  const warm = await camera.images(1, 32);
  return {
    prnu,
    dsnu: mean(warm.map((images, n) => spatial(images) / (channels[n].lsbPerVolt * seconds) ** 2)),
  };
}
