import { describe, expect, it } from '@jest/globals';
import { graded, showPage } from '../observe';
import {
  CHIPS,
  clockCcd,
  configure,
  levels,
  nextLine,
  poweredUp,
  running,
  scanning,
  shortCcd,
  type SixChannel,
  whiteOf,
} from './bench';

const errors = (host: SixChannel): string[] => graded(host).filter((entry) => entry.startsWith('error'));
const LINE_SECONDS = 12e-6;

describe.each(CHIPS)('the %s', (chip) => {
  it.each(['wait', 'skip', 'capture'] as const)('passes the start-up of 7.3.1, timed by %s', async (way) => {
    const host = poweredUp(chip, { board: shortCcd(chip) });
    const pass = (lines: number) => (way === 'wait' ? host.wait(lines * LINE_SECONDS) : host[way](lines));
    await configure(host, { clampGating: true, inputProtection: true });
    await clockCcd(host);
    await pass(150);
    await host.set({ inputProtection: false, passiveBias: true });
    await pass(150);
    await host.set({ passiveBias: false });
    await pass(150);
    expect(errors(host)).toEqual([]);
  });

  it.each([
    ['passiveBias', 'bias-left-on'],
    ['activeBias', 'bias-left-on'],
    ['inputProtection', 'input-protection-on'],
  ])('fails a page with %s left on', async (field, code) => {
    const host = await scanning(chip);
    await host.set({ [field]: true });
    await host.skip(1);
    await showPage(host);
    await host.capture(1);
    expect(errors(host)).toContain(`error ${code}`);
  });

  it.each([
    [2, ['error input-bias']],
    [400, []],
  ])('without PIB, on a page after %i lines, raises %j', async (lines, expected) => {
    const host = poweredUp(chip, { board: shortCcd(chip) });
    await configure(host, { clampGating: true, blackLoop: true, blackDivisor: 4 });
    await clockCcd(host);
    await host.skip(lines);
    await showPage(host);
    await host.capture(2);
    expect(errors(host).slice(0, 1)).toEqual(expected);
  });

  it("fails with three channels on a sensor's six outputs", async () => {
    const host = await scanning(chip, { channels: 3 });
    await host.capture(1);
    expect(errors(host)).toContain('error input-select');
  });

  it('needs AFEPHASE two codes earlier if it is low first', async () => {
    const mode = {
      sh3Disable: true,
      pulseTiming: true,
      cds: true,
      ...(chip === 'lm98620' && { dllTiming: false }),
    };
    const scan = (afePhase: number) =>
      scanning(chip, { ...mode, afePhase }, { assume: { afePhase: 'low-first' } });
    const right = await scan(1);
    await right.skip(4);
    expect(Math.abs(whiteOf(await nextLine(right)) - 512)).toBeLessThan(20);
    const wrong = await scan(3);
    await wrong.capture(1);
    expect(wrong.takeDiagnostics()).toContainEqual(
      expect.objectContaining({ code: 'sample-edges', assumed: expect.stringContaining('assume.afePhase') }),
    );
  });

  it.each([
    ['high-gain', 31, [expect.stringContaining('assume.lockUp')]],
    ['never', 16, []],
  ])('with a lock-up at %s ends with a coarse code of %i', async (lockUp, code, assumed) => {
    const host = await running(
      chip,
      { r1Pga: 250, r1Cdac: 31, blackDivisor: 2 },
      { board: { assume: { lockUp } } },
    );
    await levels(host, 0);
    await host.set({ blackLoop: true });
    await host.skip(40);
    expect(Math.abs((await host.get('r1Cdac')) - code)).toBeLessThan(2);
    expect(host.takeDiagnostics().map((found) => found.assumed)).toEqual(assumed);
  });

  it('lets RESETB and AGC_ONB float to its own resistors', async () => {
    const host = await running(chip, { windowWidth: 100 });
    await host.pin('AGC_ONB', 'z');
    expect(await host.get('agcOn')).toBe(chip === 'lm98519');
    await host.pin('RESETB', 'z');
    await host.capture(1);
    expect(errors(host).includes('error held-in-reset')).toBe(chip === 'lm98519');
  });
});

it.each([
  ['silent', 0, 'error'],
  ['sends', 1, 'warning'],
])('the LM98620 in a start-up mode that is %s', async (startUpMode, lines, severity) => {
  const host = await running('lm98620', { serialUsesClock: false }, { board: { assume: { startUpMode } } });
  expect([(await host.capture(1)).length, graded(host)]).toEqual([lines, [`${severity} not-running`]]);
});

it.each([
  ['fails', false, 'error'],
  ['samples', true, 'warning'],
])("the LM98620's DLL outside table 7 %s", async (dllOutsideRange, hasSignal, severity) => {
  const host = await scanning('lm98620', { dllPosition: 30 }, { assume: { dllOutsideRange } });
  expect([whiteOf(await nextLine(host)) > 400, graded(host)[0]]).toEqual([
    hasSignal,
    `${severity} dll-setup`,
  ]);
});

it.each([
  ['buses', 'B1'],
  ['colours', 'R1'],
])(
  "the LM98519's red enable, if it belongs to the %s, turns a swapped %s off",
  async (outputEnables, input) => {
    const fields = { swapRedBlue: true, redOutputEnable: false };
    const line = await nextLine(await running('lm98519', fields, { board: { assume: { outputEnables } } }));
    expect(['R1', 'G1', 'B1'].filter((name) => whiteOf(line, name) === 0)).toEqual([input]);
  },
);
