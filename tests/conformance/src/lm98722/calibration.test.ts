import { describe, expect, it } from '@jest/globals';
import { everyOther, mean, raised, range } from '../observe';
import {
  blackOf,
  change,
  type Fields,
  levels,
  type Lm98722,
  nextLine,
  running,
  scanning,
  whiteOf,
} from './bench';

const INPUTS = ['R', 'G', 'B'];
// Table 19's defaults: 64 × 32, and (768 + 128) × 64.
const BLACK = 2048;
const WHITE = 57344;

async function calibrate(host: Lm98722) {
  await host.set({ calibrate: true });
  await host.skip(await host.get('calibrationLines'));
}

async function calibrated(fields: Fields, blackVolts: number, whiteVolts: number, seed?: number) {
  const host = await running({ calibrationLines: 100, ...fields }, { seed, ideal: seed === undefined });
  await levels(host, blackVolts, whiteVolts);
  await calibrate(host);
  return host;
}

const expectNear = (actual: number, target: number, lsb: number) =>
  expect(Math.abs(actual - target)).toBeLessThanOrEqual(lsb);

describe('the black loop', () => {
  const scalings = [1 / 2, 1 / 4, 1 / 8];

  it.each(
    scalings.flatMap((adac) => (['one-lsb', ...scalings] as const).map((ddac) => [adac, ddac] as const)),
  )('reaches its target with ADAC scaling %f and DDAC scaling %s', async (adacScaling, ddacScaling) => {
    for (const [seed, volts] of [-0.45, -0.02, 0.2, 0.6].entries()) {
      const fields = { adacScaling, ddacScaling, calibrationLines: 160, greenPga: 217 };
      const host = await calibrated(fields, volts, 1, seed + 1);
      const line = await nextLine(host);
      // A digital step, and the noise of an average of 32 pixels.
      for (const input of INPUTS) expectNear(blackOf(line, input), BLACK, 48);
      expect(raised(host)).toEqual([]);
    }
  });

  it.each([
    [0b00, 1], // reserved, but described as no scaling
    [0b01, 1 / 2],
    [0b10, 1 / 4],
    [0b11, 1 / 8],
  ])('with ADAC scaling code %i takes out %f of the error in a line', async (code, share) => {
    const host = await running({ calibrationLines: 1 });
    await host.set({ lock: false });
    await host.write('adacScaling', code);
    await host.set({ lock: true });
    await calibrate(host);
    expectNear(blackOf(await nextLine(host)), 8192 - share * (8192 - BLACK), 17);
  });

  it.each([
    ['one-lsb', 1],
    [1 / 2, 16],
    [1 / 4, 8],
    [1 / 8, 4],
  ] as const)('with the ADAC at its end and DDAC scaling %s moves %i codes', async (ddacScaling, codes) => {
    // 0.614 V is cancelled, and 0.1125 V is 3072 LSB: 32 digital codes too many.
    const host = await calibrated({ ddacScaling, redEvenDac: 0, calibrationLines: 1 }, 0.7265, 1);
    expect(await host.get('redEvenDigitalOffset')).toBe(64 - codes);
  });

  it.each([16, 255])('follows a target of %i × 32, and leaves the gain alone', async (blackTarget) => {
    const host = await calibrated({ blackTarget }, 0.1, 1);
    expectNear(blackOf(await nextLine(host)), 32 * blackTarget, 17);
    expect(await host.get('redPga')).toBe(97);
  });

  it.each(['one-lsb', 1 / 2] as const)(
    'winds back an old digital offset that is above the target (%s)',
    async (ddacScaling) => {
      const host = await calibrated({ ddacScaling, blackTarget: 8, redEvenDigitalOffset: 0x7f }, 0.1, 1);
      expectNear(blackOf(await nextLine(host)), 256, 17);
      expect(raised(host)).toEqual([]);
    },
  );

  it('goes back to the ADAC when the digital offset has run out', async () => {
    const host = await calibrated({ calibrationLines: 255, redPga: 255, redEvenDigitalOffset: 0 }, 0.1, 1);
    await levels(host, 0.102); // 447 LSB more, which is less than two DAC steps of 268
    await host.skip(20);
    expectNear(blackOf(await nextLine(host)), BLACK, 135);
  });

  it('leaves the digital offset alone when the DDAC is disabled', async () => {
    const host = await calibrated({ ddacDisable: true, redPga: 255 }, 0.1, 1);
    expect(await host.get('redEvenDigitalOffset')).toBe(64);
    expectNear(blackOf(await nextLine(host)), BLACK, 135); // half a DAC step at a gain of 8.2
  });

  it('allows for the high gain when the black pixels come after the active ones', async () => {
    const fields: Fields = { dualGain: true, redHighPga: 255, activeEnd: 99, blackStart: 120 };
    const host = await calibrated(fields, 0.1, 0.1);
    expectNear((await nextLine(host)).codes.R[130], BLACK, 17);
  });

  it('in even/odd mode sets each kind of pixel on its own', async () => {
    const board = { sensor: { oddEvenOffsetVolts: 0.04 } };
    const host = await scanning({ evenOdd: true, calibrationLines: 60 }, { board });
    await calibrate(host);
    const black = (await nextLine(host)).codes.R.subarray(16, 48);
    for (const parity of [0, 1] as const) expectNear(mean(everyOther(black, parity)), BLACK, 17);
    // 40 mV at 1.2 mV a step
    expectNear((await host.get('redEvenDac')) - (await host.get('redOddDac')), 33.4, 1);
  });
});

describe('the white loop', () => {
  it.each(range(12, 1))('reaches both targets in a full calibration (seed %i)', async (seed) => {
    const blackVolts = [-0.15, 0, 0.08, 0.25][seed % 4];
    const swingVolts = [0.3, 0.45, 0.7, 0.98, 1.05, 2.6][seed % 6];
    const fields: Fields = { calibrationMode: 'full', whiteTolerance: 15, redPga: 250, cdsGain: 2 };
    const host = await calibrated(fields, blackVolts, blackVolts + swingVolts, seed);
    const line = await nextLine(host);
    for (const input of INPUTS) {
      expectNear(blackOf(line, input), BLACK, 64);
      expectNear(whiteOf(line, input), WHITE, 15 * 64);
    }
    expect(raised(host)).toEqual([]);
  });

  it.each([
    // (57,344 − 2048) LSB is 2.025 V, and the code is 277 − 180 / gain.
    [1.35, 1, 157],
    [0.675, 2, 157],
    [2.7, 1, 37],
  ])('for a swing of %f V chooses a first-stage gain of %i and PGA code %i', async (volts, cdsGain, code) => {
    const host = await calibrated({ calibrationMode: 'full' }, 0, volts);
    expect(await host.get('cdsGain')).toBe(cdsGain);
    expectNear(await host.get('bluePga'), code, 1);
  });

  it('in fine mode moves one PGA step a line, and keeps the first stage', async () => {
    const host = await calibrated({ calibrationMode: 'fine', calibrationLines: 5, redPga: 110 }, 0.075, 0.5);
    expect([await host.get('redPga'), await host.get('cdsGain')]).toEqual([115, 1]);
  });

  it.each([1.8, 2.3])('in fine mode follows a white of %f V to its target', async (volts) => {
    const host = await calibrated({ calibrationMode: 'fine', whiteTarget: 100 }, 0.075, volts, 3);
    const line = await nextLine(host);
    for (const input of INPUTS) expectNear(whiteOf(line, input), 868 * 64, 8 * 64 + 10);
    expect(raised(host)).toEqual([]);
  });

  it('in CISb mode calibrates the registers of each lamp from its own lines', async () => {
    const cis: Fields = { sensorMode: 'cis-b', shIntervals: 3, state10Length: 10, state20Length: 10 };
    const oneInput: Fields = { channels: 1, redEvenDac: 100, blueEvenDac: 900 };
    const host = await calibrated(
      { ...cis, ...oneInput, calibrationMode: 'full', calibrationLines: 240 },
      0.1,
      0.8,
      2,
    );
    for (const line of await host.capture(3)) {
      expectNear(blackOf(line), BLACK, 64);
      expectNear(whiteOf(line), WHITE, 8 * 64 + 10);
    }
  });
});

describe('a run', () => {
  it.each(['bit', 'pin'])(
    'is started by the %s, and its bit reads 1 for its number of lines',
    async (way) => {
      const host = await running({ calibrationLines: 20 });
      await (way === 'pin' ? host.pulse('CAL') : host.write([0, 1], 0x60));
      await host.skip(19);
      expect(await host.read([0, 1])).toBe(0x60);
      await host.skip(1);
      expect(await host.read([0, 1])).toBe(0x40);
      expectNear(blackOf(await nextLine(host)), BLACK, 17);
      await levels(host, 0.375);
      await host.skip(5);
      expectNear(blackOf(await nextLine(host)), 2 * BLACK, 17);
    },
  );

  it('of 255 lines goes on until the host ends it', async () => {
    const host = await calibrated({ calibrationLines: 255 }, 0.1, 1);
    await levels(host, 0.4);
    await host.skip(50);
    expect(await host.get('calibrate')).toBe(true);
    expectNear(blackOf(await nextLine(host)), BLACK, 17);
    await change(host, { calibrate: false });
    expect(await host.get('calibrate')).toBe(false);
  });

  it.each<[string, Fields, number, number, keyof Fields, number]>([
    ['black is too high', {}, 0.9, 1, 'redEvenDac', 0],
    ['black is too low', {}, -0.8, 1, 'redEvenDac', 1023],
    ['white is too dim', { calibrationMode: 'full' }, 0, 0.05, 'redPga', 255],
    ['white is too bright', { calibrationMode: 'full' }, 0, 3.6, 'redPga', 0],
  ])('says so when %s', async (_, fields, blackVolts, whiteVolts, field, end) => {
    const host = await calibrated(fields, blackVolts, whiteVolts, 1);
    expect(raised(host)).toEqual(['calibration-out-of-reach']);
    expect(await host.get(field)).toBe(end);
  });
});
