import { describe, expect, it } from '@jest/globals';
import { raised } from '../observe';
import {
  blackOf,
  CHIPS,
  clockCcd,
  configure,
  INPUTS,
  levels,
  nextLine,
  poweredUp,
  running,
  shortCcd,
  type SixChannel,
  whiteOf,
} from './bench';

const mistakes = (host: SixChannel): string[] =>
  host.takeDiagnostics().flatMap(({ severity, code }) => (severity === 'error' ? [code] : []));

/** What each chip needs before 7.3.1's step B, and 0x00 at reset. */
// prettier-ignore
const START = {
  lm98620: { writes: [[0x01, 0x0c], [0x36, 22], [0x37, 0x60]], analog: 0x2c },
  lm98519: { writes: [[0x01, 0x08], [0x02, 0x9d]], analog: 0x28 },
};

describe.each(CHIPS)("the datasheet's start-up of the %s", (chip) => {
  const { writes, analog } = START[chip];

  it('is no mistake under a lit lamp, though PIB drives the running black loop to full scale', async () => {
    const host = poweredUp(chip, {
      board: shortCcd(chip, { optics: { illuminanceLux: 45_000, fallOff: 0 } }),
    });
    await host.input({ kind: 'dark' });
    await clockCcd(host);
    for (const [address, value] of writes) await host.write(address, value);
    await host.write(0x00, analog | 0x40);
    await host.wait(0.001);
    await host.input({ kind: 'white' });
    await host.wait(0.018);
    expect(await host.read('g1Cdac')).toBe(31);
    await host.write(0x00, analog);
    await host.wait(0.01);
    // Table 5: a window of 100 pixels, 70 after CLPIN, and a target of 896 ± 8 above black.
    // prettier-ignore
    for (const [address, value] of [[0x2b, 70], [0x2d, 100], [0x2f, 0xc0], [0x31, 8], [0x28, 0x41]])
      await host.write(address, value);
    await host.wait(0.002);
    const line = await nextLine(host);
    expect([await host.read(0x33), mistakes(host)]).toEqual([0, []]);
    expect(INPUTS.map((input) => blackOf(line, input))).toEqual(INPUTS.map(() => 32));
    expect(Math.abs(whiteOf(line) - 32 - 896)).toBeLessThan(9);
  });

  it.each([
    [true, []],
    [false, ['input-bias']],
  ])('with PIB %s, raises %j', async (usesPib, expected) => {
    const host = poweredUp(chip, { board: shortCcd(chip) });
    await host.input({ kind: 'dark' });
    await configure(host, { clampGating: true, passiveBias: usesPib });
    await clockCcd(host);
    // The protection leaves the inputs at 0.7 V, which is 0.95 V below VCLP.
    if (usesPib) await host.wait(0.001);
    await host.set({ passiveBias: false });
    await host.capture(1);
    expect([...new Set(raised(host))]).toEqual(expected);
  });

  it('excuses a DAC at full scale only while the line clamp settles', async () => {
    const host = await running(chip, {
      blackLoop: true,
      blackDivisor: 2,
      clampGating: false,
      passiveBias: true,
    });
    await levels(host, 0.6);
    await host.wait(0.0002);
    await host.set({ passiveBias: false });
    // 5 × 63 Ω × 0.1 µF is 79 times CLPIN's 14 pixels at 35 MHz, and 73 times at 32.5 MHz.
    await host.skip(70);
    expect(raised(host)).toEqual([]);
    await host.skip(10);
    expect(raised(host)).toEqual(['calibration-out-of-reach']);
  });

  it('may wake the chip with PIB and the protection on', async () => {
    const host = poweredUp(chip);
    await host.write(0x00, analog | 0x10);
    await host.set({ inputProtection: true });
    await host.write(0x00, analog | 0x40);
    expect(raised(host)).toEqual([]);
  });

  it('is warned of an AGC run that is started while powered down', async () => {
    const host = await running(chip, { powerDown: true, windowWidth: 100, agcOn: true });
    expect(host.takeDiagnostics()).toMatchObject([{ severity: 'warning', field: 'powerDown' }]);
  });

  it.each(['inputProtection', 'passiveBias', 'activeBias'] as const)(
    'is told of an AGC run that is started under %s',
    async (field) => {
      const host = await running(chip, { [field]: true, windowWidth: 100, agcOn: true });
      expect(mistakes(host)).toEqual(['calibration-setup']);
    },
  );

  it('is told at once of a clock that no setting suits', async () => {
    const host = poweredUp(chip);
    for (const hz of [71e6, 4e6]) {
      await host.clock(hz);
      expect(raised(host)).toEqual(['clock-range']);
    }
  });
});

it('the LM98620 may get MCLK at 70 MHz before its doubler is off, but not lines', async () => {
  const host = poweredUp('lm98620');
  await host.clock(70e6);
  await host.write(0x01, 0x0c);
  expect(raised(host)).toEqual([]);
  await levels(host, 0);
  await host.line(200);
  await host.skip(1);
  expect(raised(host)).toContain('clock-range');
});
