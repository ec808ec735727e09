import { describe, expect, it } from '@jest/globals';
import type { HostTiming } from '@scantwin/chips';
import type { DiagnosticCode } from '@scantwin/diagnostics';
import { raised } from '../observe';
import { CHIPS, type Fields, levels, nextLine, poweredUp, running, scanning, whiteOf } from './bench';

const AGC: Fields = { windowWidth: 100, agcOn: true };

describe.each(CHIPS)('the %s reports', (chip) => {
  it.each<[DiagnosticCode, Fields, Partial<HostTiming>?]>([
    ['input-protection-on', { inputProtection: true }],
    ['bias-left-on', { activeBias: true }],
    ['powered-down', { powerDown: true }],
    ['powered-down', { referencePowerDown: true }],
    ['timing-mode', { cds: true }],
    ['dll-setup', { clockRange: 1 }],
    ['line-window', { blackLoop: true, blackPixels: 256 }],
    ['line-window', { blackLoop: true, autoBlkclp: false }, { blackFrom: 10 }],
    ['line-window', { ...AGC, windowStart: 150 }],
    ['calibration-setup', { blackLoop: true }, { clampTo: 0 }],
    ['calibration-setup', { blackLoop: true, redFdacRange: 'large' }],
    ['calibration-setup', { agcOn: true }],
    ['calibration-setup', AGC, { clampTo: 0 }],
    [
      'calibration-setup',
      { blackLoop: true, agcTarget: 511, agcTolerance: 4, agcSubtractsBlack: true, ...AGC },
    ],
  ])('%s for %j', async (...[code, fields, timing = {}]) => {
    const host = await running(chip, fields);
    await host.timing(typeof timing === 'object' ? timing : {});
    await host.capture(1);
    expect(raised(host)).toEqual([code]);
  });

  // The short CCD's active pixels are 64 to 191.
  it.each<[Partial<HostTiming>, boolean]>([
    [{ clampFrom: 60, clampTo: 64 }, false],
    [{ clampFrom: 60, clampTo: 65 }, true],
    [{ clampFrom: 191, clampTo: 200 }, true],
    [{ clampFrom: 192, clampTo: 200 }, false],
    [{ blackFrom: 33 }, true],
    [{ blackFrom: 191, blackTo: 230 }, true],
    [{ blackFrom: 192, blackTo: 230 }, false],
  ])('an error for active pixels under %j: %s', async (timing, isWrong) => {
    const host = await scanning(chip, { blackLoop: true, autoBlkclp: false });
    await host.timing(timing);
    await nextLine(host);
    expect(host.takeDiagnostics()).toMatchObject(isWrong ? [{ code: 'line-window', severity: 'error' }] : []);
  });

  it('a CLPIN of one pixel, unless that is two cycles of MCLK', async () => {
    const host = await running(chip);
    await host.timing({ clampTo: 3 });
    await nextLine(host);
    expect(raised(host)).toEqual(chip === 'lm98620' ? ['trigger-timing'] : []);
  });

  it('a test pattern with no window', async () => {
    const host = await running(chip, { patternEnable: true });
    await nextLine(host);
    expect(raised(host)).toEqual(['test-pattern-on', 'pattern-setup']);
  });

  it('a clock too fast for three channels, one too slow, none, and no line timing', async () => {
    const host = await running(chip, { channels: 3, clockDoubler: false });
    for (const [hz, code] of [
      [36e6, 'clock-range'],
      [9e6, 'clock-range'],
      [0, 'no-clock'],
    ] as const) {
      await host.clock(hz);
      await host.capture(1);
      expect(raised(host)).toEqual([code]);
    }
    const fresh = poweredUp(chip);
    expect(await fresh.capture(1)).toEqual([]);
    expect(raised(fresh)).toContain('no-line-trigger');
  });

  it('a black window on active pixels, a missing reference and inputs that are not converted', async () => {
    const host = await scanning(chip, { blackLoop: true, blackPixels: 64 });
    await host.set({ vclpBufferDisable: true, vclpDivider: false, channels: 3 });
    await nextLine(host);
    expect(raised(host)).toEqual(expect.arrayContaining(['line-window', 'input-bias', 'input-select']));
  });
});

describe('straight from reset', () => {
  it('the LM98519 passes no signal until the protection is off', async () => {
    const host = poweredUp('lm98519');
    await levels(host, 0, 0.6);
    await host.line(200);
    expect([whiteOf(await nextLine(host)), raised(host)]).toEqual([0, ['input-protection-on']]);
    await host.write(0x01, 0x00);
    expect([whiteOf(await nextLine(host)) > 511, raised(host)]).toEqual([true, []]);
  });

  it("the LM98620 sends nothing in its start-up mode, asks for its DLL's settings, and obeys OVPB", async () => {
    const host = poweredUp('lm98620');
    await levels(host, 0, 0.6);
    await host.line(200);
    expect([await host.capture(1), raised(host)]).toEqual([[], ['not-running', 'dll-setup']]);
    await host.write(0x01, 0x0c);
    // In the line that was not sent, the black loop took out 1 / 32 of its error of 32.
    expect(whiteOf(await nextLine(host))).toBe(512 + 1);
    expect(host.takeDiagnostics().map(({ severity }) => severity)).not.toContain('error');
    await host.pin('OVPB', 0);
    expect(whiteOf(await nextLine(host))).toBeLessThan(5);
    expect(raised(host)).toContain('input-protection-on');
  });
});

describe('of one chip only', () => {
  it.each<[(typeof CHIPS)[number], DiagnosticCode, Fields]>([
    ['lm98519', 'timing-mode', { afePhase: 2 }],
    ['lm98519', 'timing-mode', { clockDoubler: true }],
    [
      'lm98519',
      'output-disabled',
      { redOutputEnable: false, greenOutputEnable: false, blueOutputEnable: false },
    ],
    ['lm98620', 'timing-mode', { channels: 3 }],
    ['lm98620', 'input-polarity', { polarity: 'rising', cds: true, pulseTiming: true, dllTiming: false }],
  ])('the %s reports %s for %j', async (chip, code, fields) => {
    const host = await running(chip, fields);
    await host.capture(1);
    expect(raised(host)).toContain(code);
  });

  it('the LM98620 is not heard over a cable that needs more than 300 mV', async () => {
    const host = await running('lm98620', {}, { board: { link: { minimumSwingVolts: 0.35 } } });
    expect([await host.capture(1), raised(host)]).toEqual([[], ['link-swing']]);
  });
});
