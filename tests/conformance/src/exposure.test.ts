import { describe, expect, it } from '@jest/globals';
import { openLocalBoard } from '@scantwin/board';
import { presetNamed } from '@scantwin/chips';
import { SerialFirmwarePort } from '@scantwin/driver';
import { Host } from '@scantwin/host';
import sharp from 'sharp';

const card = await sharp({ create: { width: 200, height: 64, channels: 3, background: 'white' } })
  .png()
  .toBuffer();

/** A slave LM98722 on a short sensor. Its lines are 31 + 64 + 200 + 12 pixels at 15 MHz. */
const PERIOD = 307;
const LINE_SECONDS = PERIOD / 15e6;

async function started(sensor = {}) {
  const board = {
    sensor: { activePixels: 200, darkVoltsPerSecond: 0, ...sensor },
    optics: { illuminanceLux: 8000 },
  };
  const host = new Host(openLocalBoard({ preset: 'slave', board }));
  await presetNamed(host.chip, 'slave').bringUp(new SerialFirmwarePort(host));
  await host.set({ lock: false });
  await host.set({ greenEvenDac: 600 });
  await host.set({ lock: true });
  await host.skip(200);
  return host;
}

const mean = (codes) => codes.reduce((sum, code) => sum + code, 0) / codes.length;
/** Green above black, in each of the next lines. */
const signals = async (host, count) =>
  (await host.capture(count)).map(
    ({ codes: { G } }) => mean(G.subarray(100, 228)) - mean(G.subarray(20, 60)),
  );
const near = (...shares) => shares.map((share) => expect.closeTo(share, 1));

async function shares(act, count) {
  const host = await started();
  const [white] = await signals(host, 1);
  await act(host);
  return (await signals(host, count)).map((signal) => signal / white);
}

describe('the sensor, in board time,', () => {
  it.each([
    ['the lamp going off', (host) => host.input({ kind: 'dark' }), [1, 0]],
    ['a longer period', (host) => host.line(2 * PERIOD), [1, 2]],
    [
      'a pause that is half in the dark',
      async (host) => {
        await host.line(0);
        await host.wait(2 * LINE_SECONDS);
        await host.input({ kind: 'dark' });
        await host.wait(2 * LINE_SECONDS);
        await host.input({ kind: 'white' });
        await host.line(PERIOD);
      },
      [3, 1],
    ],
    [
      'an unlock',
      async (host) => {
        await host.set({ lock: false });
        await host.wait(LINE_SECONDS);
        await host.set({ lock: true });
      },
      [2, 1],
    ],
  ])('follows %s', async (_, act, expected) => {
    expect(await shares(act, 2)).toEqual(near(...expected));
  });

  const pace = async (host, pulses, lines) => {
    await host.line(0);
    for (let pulse = 0; pulse < pulses; pulse++) {
      await host.pulse('SH_R');
      await host.wait(lines * LINE_SECONDS);
    }
    await host.pulse('SH_R');
  };

  it('is exposed for the time between single SH_R pulses', async () => {
    expect(await shares((host) => pace(host, 2, 2.5), 1)).toEqual(near(2.5));
  });

  it.each([
    [1, 'warning'],
    [6, 'error'],
  ])('saturates on a page after %i slow SH_R pulses, with the severity %s', async (pulses, severity) => {
    const host = await started();
    await host.image(card);
    await host.skip(30);
    await pace(host, pulses, 100);
    await host.capture(1);
    expect(host.diagnostics.findLast(({ code }) => code === 'sensor-saturated')?.severity).toBe(severity);
  });

  it('keeps its charge and its lag in a snapshot, for any cut of the lines', async () => {
    const host = await started({ lagShare: 0.2 });
    await host.input({ kind: 'dark' });
    await host.skip(2);
    const [{ snapshot }] = await host.perform({ kind: 'save' });
    const whole = await signals(host, 4);
    await host.perform({ kind: 'restore', snapshot });
    expect([...(await signals(host, 1)), ...(await signals(host, 3))]).toEqual(whole);
    expect(whole[0] / whole[1]).toBeCloseTo(2, 0);
  });
});
