import { mean, variance } from '../statistics';
import type { Camera, Image } from './camera';
import { temporalVariance } from './image-statistics';

const LINES = 32;
const LEVEL_ROUNDS = 2;

const levelOf = ([{ rows }]: readonly Image[]): number => mean(rows.map(mean));

/**
 * At the chip's input: what was measured, and what the profile and the chip's own noise add up to. Noise of about a
 * code depends on the widths of the codes that it covers, so the chip's is measured on the same ones as the dark.
 */
export async function darkNoiseOf(camera: Camera): Promise<{ volts: number; expectedVolts: number }> {
  const { sensor } = camera.hardware;
  const channels = await camera.magnify();
  const seconds = await camera.expose(1);
  await camera.show(0);
  const dark = await camera.images(2, LINES);
  const chip: number[] = [];
  for (const [n, { lsbPerVolt, zeroLsb, noiseVariance }] of channels.entries()) {
    const halfVolts =
      Math.sqrt(3 * Math.max(mean(dark[n][0].rows.map(variance)) - noiseVariance, 0)) / lsbPerVolt;
    let volts = (levelOf(dark[n]) - zeroLsb) / lsbPerVolt;
    for (let round = 0; round < LEVEL_ROUNDS; round++) {
      await camera.ramp(volts - halfVolts, volts + halfVolts);
      volts += (levelOf(dark[n]) - levelOf((await camera.images(1, 2))[n])) / lsbPerVolt;
    }
    await camera.ramp(volts - halfVolts, volts + halfVolts);
    chip.push(temporalVariance((await camera.images(2, LINES / 2))[n]).own / lsbPerVolt ** 2);
  }
  const shot = sensor.darkVoltsPerSecond * seconds * sensor.voltsPerElectron;
  const profile =
    sensor.readNoiseVoltsRms ** 2 + shot + (camera.setUp.isCds ? 0 : sensor.resetNoiseVoltsRms ** 2);
  return {
    volts: Math.sqrt(mean(dark.map((pair, n) => temporalVariance(pair).own / channels[n].lsbPerVolt ** 2))),
    expectedVolts: Math.sqrt(profile + mean(chip)),
  };
}
