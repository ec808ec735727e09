import { describe, expect, it } from '@jest/globals';
import { edgesOf, raised } from '../observe';
import {
  blackOf,
  CHIPS,
  clockCcd,
  configure,
  type Fields,
  LSB_PER_VOLT,
  type Name,
  nextLine,
  poweredUp,
  scanning,
  shortCcd,
  whiteOf,
} from './bench';

/** Table 6: 0x04 bit 1, 0x02 bit 7, 0x02 bit 1 and 0x00 bit 0. */
const MODES = { SH3: '0100', SH2: '1100', SH1a: '1010', SH1b: '1110', CDSa: '1011', CDSb: '1111' };
function inMode(chip: Name, mode: keyof typeof MODES): Fields {
  const [sh3Disable, timingFromPins, pulseTiming, cds] = [...MODES[mode]].map((bit) => bit === '1');
  return { sh3Disable, timingFromPins, pulseTiming, cds, ...(chip === 'lm98620' && { dllTiming: false }) };
}

describe.each(CHIPS)('a CCD on the %s', (chip) => {
  it.each(Object.keys(MODES) as (keyof typeof MODES)[])('is sampled rightly in mode %s', async (mode) => {
    const host = await scanning(
      chip,
      { ...inMode(chip, mode), clockDoubler: false },
      { clock: { hz: 50e6 } },
    );
    const line = await nextLine(host);
    expect(Math.abs(whiteOf(line) - 512)).toBeLessThan(2);
    expect(raised(host)).toEqual([]);
  });

  it('gives no image in SH3 with the doubler', async () => {
    const host = await scanning(
      chip,
      { ...inMode(chip, 'SH3'), clockDoubler: true },
      { clock: { hz: 25e6 } },
    );
    expect([whiteOf(await nextLine(host)), raised(host)]).toEqual([0, ['timing-mode']]);
  });

  it('gives no image with only the CDS bit set, and names the bits that CDSb lacks', async () => {
    const host = await scanning(chip, { cds: true });
    expect(whiteOf(await nextLine(host))).toBe(0);
    const first = chip === 'lm98620' ? 'clear 0x05 bit 7' : 'set 0x04 bit 1';
    expect(host.takeDiagnostics()).toMatchObject([
      { code: 'timing-mode', advice: expect.stringContaining(`CDSb, ${first} and set 0x02 bit 1`) },
    ]);
  });

  it('is sampled before its signal when AFEPHASE is half a pixel early', async () => {
    const host = await scanning(chip, { ...inMode(chip, 'SH1a'), afePhase: 1 });
    expect(whiteOf(await nextLine(host))).toBeLessThan(5);
    expect(raised(host)).toEqual(['sample-timing']);
  });

  it.each<[Fields, string]>([
    [{ afePhase: 1 }, 'sample-edges'],
    [{ pulsesActive: 'low', afePhase: 2 }, 'sample-timing'],
  ])('loses its signal when AFEPHASE gates the wrong part of SHD: %j', async (fields, code) => {
    const host = await scanning(chip, { ...inMode(chip, 'CDSb'), ...fields });
    await host.timing({ shdStart: 0.5 });
    expect(whiteOf(await nextLine(host))).toBeLessThan(10);
    expect(raised(host)).toContain(code);
  });

  it('shows its pulses on the timing monitors', async () => {
    const host = await scanning(chip, { ...inMode(chip, 'CDSa'), afePhase: 2, timingMonitor: true });
    const within = { from: 100, to: 101 };
    expect((await edgesOf(host, 'TESTO_0', within)).flat()).toEqual([100, 0, 100.25, 1, 100.75, 0]);
    expect((await edgesOf(host, 'TESTO_1', within)).flat()).toEqual([100, 1, 100.25, 0, 100.75, 1]);
  });

  it.each([
    ['passiveBias', 500],
    ['activeBias', 43],
  ] as const)('charges from 0.7 V to 1.65 V through %s', async (field, ohms) => {
    const host = poweredUp(chip, { board: shortCcd(chip, { inputs: { capacitorFarads: 4.7e-6 } }) });
    await configure(host, { [field]: true });
    await host.wait(2 * (ohms + 20) * 4.7e-6);
    await host.set({ [field]: false });
    await clockCcd(host);
    // What is left after two time constants reads as signal.
    expect(Math.abs(blackOf(await nextLine(host)) - 0.95 * Math.exp(-2) * LSB_PER_VOLT)).toBeLessThan(1.5);
  });

  it('is pulled back to 0.7 V by the protection, through 750 Ω', async () => {
    const host = await scanning(chip, { inputProtection: false });
    await host.line(0);
    await host.set({ inputProtection: true });
    await host.wait(770 * 0.1e-6);
    await host.set({ inputProtection: false });
    await host.timing({ clampTo: 0 });
    await host.line(300);
    expect(Math.abs(blackOf(await nextLine(host)) - 0.95 * (1 - Math.exp(-1)) * LSB_PER_VOLT)).toBeLessThan(
      1.5,
    );
  });

  it('finds its level through the line clamp alone, given time', async () => {
    const host = poweredUp(chip, { board: shortCcd(chip) });
    await configure(host, { clampGating: true });
    await clockCcd(host);
    expect(blackOf(await nextLine(host))).toBeGreaterThan(700);
    await host.wait(0.05);
    expect(blackOf(await nextLine(host))).toBeLessThan(1);
  });

  it('loses its mean level while PIB is left on', async () => {
    const host = await scanning(chip);
    await host.set({ passiveBias: true });
    await host.skip(100);
    expect(whiteOf(await nextLine(host))).toBeLessThan(350);
    expect(raised(host)).toContain('bias-left-on');
  });
});

describe("the LM98620's DLL", () => {
  it('moves one input by its position on page 128', async () => {
    // The signal starts at 0.51 of the pixel, after tap 16.
    const host = await scanning('lm98620', { r2DllPosition: 14 });
    const line = await nextLine(host);
    expect([whiteOf(line, 'R1') > 510, whiteOf(line, 'R2') < 2]).toEqual([true, true]);
    expect(raised(host)).toEqual(['sample-timing']);
  });

  it.each([
    [35e6, 11, 10, ['error']],
    [35e6, 12, 10, ['warning']],
    [35e6, 13, 10, ['warning']],
    [35e6, 14, 10, []],
    [35e6, 23, 10, []],
    [35e6, 24, 10, ['warning']],
    [35e6, 25, 10, ['warning']],
    [35e6, 26, 10, ['error']],
    [35e6, 23, 8, ['error']],
    [10e6, 3, 4, ['error']],
    [10e6, 4, 4, ['warning']],
    [10e6, 5, 2, ['error']],
    [10e6, 27, 4, []],
    [10e6, 29, 4, ['warning']],
    [10e6, 30, 4, ['error']],
  ] as const)(
    'follows 6.6 and tables 7 and 8 at %i Hz, position %i, width %i',
    async (hz, dllPosition, dllWidth, severities) => {
      const host = await scanning(
        'lm98620',
        { dllPosition, dllWidth, clockRange: hz > 10e6 ? 0 : 2 },
        { clock: { hz } },
      );
      await nextLine(host);
      const found = host.takeDiagnostics().filter(({ code }) => code === 'dll-setup');
      expect(found.map(({ severity }) => severity)).toEqual(severities);
    },
  );

  it('gives no image on an input whose position is outside table 7', async () => {
    // At 25 MHz the table ends at 26, and the signal lasts to the end of the pixel.
    const host = await scanning('lm98620', { dllPosition: 31, r2DllPosition: 26, g1DllPosition: 27 });
    const line = await nextLine(host);
    expect(['R1', 'R2', 'G1'].map((input) => Math.round(whiteOf(line, input) / 512))).toEqual([0, 1, 0]);
    expect(raised(host)).toEqual(['dll-setup']);
  });

  it('gives no image of a sensor that rises with light under CDS', async () => {
    const fields: Fields = { ...inMode('lm98620', 'CDSb'), polarity: 'rising' };
    const host = await scanning('lm98620', fields, { sensor: { polarity: 'rising' } });
    expect([whiteOf(await nextLine(host)), raised(host)]).toEqual([0, ['input-polarity']]);
  });

  it('takes a sensor that rises with light, once told so', async () => {
    const host = await scanning('lm98620', { polarity: 'rising' }, { sensor: { polarity: 'rising' } });
    expect(Math.abs(whiteOf(await nextLine(host)) - 512)).toBeLessThan(2);
    expect(raised(host)).toEqual([]);
  });
});
