import { describe, expect, it } from '@jest/globals';
import { raised, range } from '../observe';
import {
  allInputs,
  blackOf,
  CHIPS,
  type Fields,
  INPUTS,
  levels,
  nextLine,
  running,
  type SixChannel,
  whiteOf,
} from './bench';

const blacks = async (host: SixChannel, lines: number): Promise<number[]> =>
  (await host.capture(lines)).map((line) => blackOf(line));

describe.each(CHIPS)('the black loop of the %s', (chip) => {
  it("brings each colour to its target at the reset settings, and keeps the signal's height", async () => {
    const host = await running(chip, { blackLoop: true, greenBlackTarget: 100 });
    await host.skip(300);
    const line = await nextLine(host);
    expect(INPUTS.map((input) => blackOf(line, input))).toEqual([32, 32, 100, 100, 32, 32]);
    expect(whiteOf(line)).toBe(512 - 32);
    expect(raised(host)).toEqual([]);
  });

  it.each([2, 8] as const)('takes out 1 / %i of the error in a line', async (blackDivisor) => {
    const host = await running(chip, { blackLoop: true, blackDivisor });
    (await blacks(host, 5)).forEach((black, line) =>
      expect(Math.abs(black - 32 - 32 * (1 - 1 / blackDivisor) ** line)).toBeLessThan(1),
    );
  });

  it('leaves high speed below the threshold, and returns only above the hysteresis', async () => {
    const host = await running(chip, { blackLoop: true, blackFast: true, fastShare: 0.5, blackDivisor: 128 });
    // The threshold is 8 and the hysteresis 4.
    expect(await blacks(host, 5)).toEqual([64, 48, 40, 36, 36]);
    await levels(host, 0.075 + 0.007);
    expect(await blacks(host, 2)).toEqual([42, 42]);
    await levels(host, 0.075 + 0.014);
    expect(await blacks(host, 2)).toEqual([48, 40]);
  });

  it.each([
    [0x10, 'warning'],
    [0x12, 'error'],
  ])('refuses a CDAC code of %i while it runs, as a %s', async (code, severity) => {
    const host = await running(chip, { r1Cdac: 20 });
    await host.set({ blackLoop: true });
    await host.write(0x09, code);
    expect(await host.read(0x09)).toBe(20);
    expect(host.takeDiagnostics()).toMatchObject([{ code: 'read-only-write', severity }]);
  });

  it('trades fine codes for coarse ones, and leaves the coarse DAC alone in FDAC-only mode', async () => {
    for (const fdacOnly of [false, true]) {
      const host = await running(chip, { blackLoop: true, blackDivisor: 2, fdacOnly });
      await levels(host, 0.2);
      await host.skip(40);
      // 0.2 V less the target's 37.5 mV is 8.7 coarse steps, and beyond the fine DAC's 59.5 mV.
      const black = blackOf(await nextLine(host));
      expect([await host.read('r1Cdac'), black]).toEqual(fdacOnly ? [16, 120] : [8, 32]);
      expect(raised(host)).toEqual(fdacOnly ? ['calibration-out-of-reach'] : []);
    }
  });

  it('owns the DACs for its 16 lines, and runs again when it is turned on again', async () => {
    const host = await running(chip, { blackLoop: true, blackLines: 16, blackDivisor: 64 });
    await host.skip(15);
    await host.write(0x0d, 20);
    expect(raised(host)).toEqual(['read-only-write']);
    await host.skip(1);
    expect(raised(host)).toEqual(['calibration-unfinished']);
    expect(new Set(await blacks(host, 20)).size).toBe(1);
    await host.write(0x0d, 20);
    expect(await host.read(0x0d)).toBe(20);
    await host.set({ blackLoop: false });
    await host.set({ blackLoop: true });
    expect(new Set(await blacks(host, 16)).size).toBeGreaterThan(3);
  });

  it.each<[Fields, number, boolean]>([
    [{}, 16, true],
    [{}, 17, false],
    [{ channels: 3 }, 22, true],
    [{ channels: 3 }, 23, false],
    [{ blackPixels: 4 }, 44, true],
    [{ autoBlkclp: false }, 18, true],
    [{ autoBlkclp: false, blackPixels: 64 }, 16, false],
  ])(
    'with %j and CLPIN falling at %i, keeps to the 64 black pixels: %s',
    async (fields, clampTo, isBlack) => {
      const host = await running(chip, { blackLoop: true, blackDivisor: 2, ...fields });
      await host.timing({ clampTo });
      await host.skip(30);
      expect(blackOf(await nextLine(host)) === 32).toBe(isBlack);
    },
  );

  it('locks up at full-scale CDAC and a high gain on the LM98519 alone, until it is centred', async () => {
    const host = await running(chip, { r1Pga: 250, r1Cdac: 31, blackDivisor: 2 });
    await levels(host, 0);
    await host.set({ blackLoop: true });
    await host.skip(40);
    expect(blackOf(await nextLine(host))).toBe(chip === 'lm98519' ? 1023 : 32);
    expect(raised(host)).toEqual(chip === 'lm98519' ? ['loop-lock-up'] : []);
    await host.set({ blackLoop: false });
    await host.set({ r1Cdac: 16, r1Fdac: 1024, blackLoop: true });
    await host.skip(40);
    expect(blackOf(await nextLine(host))).toBe(32);
  });
});

describe.each(CHIPS)('the AGC of the %s', (chip) => {
  const ready = async (fields: Fields = {}): Promise<SixChannel> => {
    const host = await running(chip, {
      windowStart: 70,
      windowWidth: 100,
      agcSubtractsBlack: false,
      ...fields,
    });
    await levels(host, 0.02, 0.4);
    return host;
  };

  it.each([false, true])('finds 960 by halves in its 16 lines, less black: %s', async (agcSubtractsBlack) => {
    const host = await ready({ agcTolerance: 6, agcSubtractsBlack });
    await host.set({ agcOn: true });
    await host.skip(15);
    await host.write(0x08, 1);
    expect([await host.get('agcOn'), raised(host)]).toEqual([true, ['read-only-write']]);
    await host.skip(1);
    expect([await host.get('agcOn'), await host.read(0x33), raised(host)]).toEqual([false, 0, []]);
    const line = await nextLine(host);
    for (const input of INPUTS)
      expect(
        Math.abs(whiteOf(line, input) - (agcSubtractsBlack ? blackOf(line, input) : 0) - 960),
      ).toBeLessThan(7);
  });

  it('moves one code a line in incremental search, and flags the inputs that miss', async () => {
    // 0.4 V needs code 182 for 960.
    const host = await ready({ agcSearch: 'incremental', ...allInputs({ Pga: 175 }), g1Pga: 0 });
    await host.pulse('AGC_ONB');
    await host.skip(20);
    expect([await host.read('g1Pga'), await host.read(0x33)]).toEqual([16, 0b000100]);
    expect(raised(host)).toEqual(['calibration-unfinished']);
  });

  it.each([true, false])(
    'clears its status at a start only with the port on MCLK: %s',
    async (serialUsesClock) => {
      const host = await ready({ serialUsesClock });
      for (const volts of [0.05, 0.4]) {
        await levels(host, 0, volts);
        await host.set({ agcOn: true });
        await host.skip(16);
      }
      expect(raised(host)).toEqual([
        'calibration-out-of-reach',
        ...(serialUsesClock ? [] : ['calibration-setup']),
      ]);
      expect(await host.read(0x33)).toBe(serialUsesClock ? 0 : 0x3f);
    },
  );

  it('slides its average by one pixel', async () => {
    // The window is pixels 47 to 71, so its last 16 are half white, and their mean is 0.15 V.
    const delay = chip === 'lm98620' ? 6 : 0;
    const host = await ready({ windowStart: 45 - delay, windowWidth: 25, agcTolerance: 3 });
    await levels(host, 0.1, 0.2);
    await host.set({ agcTarget: 0, agcOn: true });
    await host.skip(16);
    // 510 = 0.15 V × 853.3 × 283 / (283 − 212)
    expect(await host.read('r1Pga')).toBe(212);
  });

  it('obeys the pin only if it is enabled, and runs on while it is held', async () => {
    const host = await ready({ agcPinDisable: true });
    await host.pulse('AGC_ONB');
    expect(await host.get('agcOn')).toBe(false);
    await host.set({ agcPinDisable: false });
    await host.pin('AGC_ONB', 0);
    await host.skip(40);
    expect(await host.get('agcOn')).toBe(true);
    await host.set({ agcPinActive: 'high' });
    await host.skip(1);
    expect(await host.get('agcOn')).toBe(false);
    await host.pin('AGC_ONB', 1);
    await host.skip(1);
    expect(await host.get('agcOn')).toBe(true);
  });

  it('starts on a rising edge, and not a falling one, when the pin is active high', async () => {
    const host = await ready({ agcPinActive: 'high' });
    await host.pin('AGC_ONB', 0);
    expect(await host.get('agcOn')).toBe(false);
    await host.pulse('AGC_ONB');
    expect(await host.get('agcOn')).toBe(true);
    await host.skip(40);
    expect(await host.get('agcOn')).toBe(false);
  });

  it('warns of a pin that is held past its lines', async () => {
    const host = await ready();
    await host.pin('AGC_ONB', 0);
    await host.skip(15);
    expect(raised(host)).toEqual([]);
    await host.skip(1);
    expect(host.takeDiagnostics()).toMatchObject([{ code: 'calibration-unfinished', field: 'agcOn' }]);
  });

  it('warns of a clipped peak that its reset target and tolerance let pass', async () => {
    // Code 128 clips 0.7 V, and 1023 less a black of 31 is within 40 of 960.
    const host = await ready({ agcSubtractsBlack: true });
    await levels(host, 0.02, 0.7);
    await host.set({ agcOn: true });
    await host.skip(16);
    expect([whiteOf(await nextLine(host)), await host.read(0x33)]).toEqual([1023, 0]);
    expect(host.takeDiagnostics().map(({ message }) => /clipped/.test(message))).toEqual(
      INPUTS.map(() => true),
    );
  });

  it('does not run with a duration of 0', async () => {
    const host = await ready({ agcLines: 0, agcOn: true });
    expect((await host.capture(3)).map((line) => whiteOf(line))).toEqual(range(3).fill(341));
    expect([await host.get('agcOn'), raised(host)]).toEqual([false, ['calibration-setup']]);
  });
});
