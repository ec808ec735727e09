import { describe, expect, it } from '@jest/globals';
import { graded, mean } from '../observe';
import { nextLine, running, scanning, writeAll } from './bench';

describe("the LM98640's clamp switch on lit pixels", () => {
  // 16 Ω of switch under 20 Ω of source.
  it.each([
    ['not gated', 0x61, 16 / 36, true],
    ['gated', 0x69, 1, false],
  ])('in CDS mode, %s', async (_, configuration, share, fails) => {
    const host = await scanning([[0x00, configuration]]);
    await host.timing({ clampTo: 100 });
    await host.skip(50);
    const { CH1 } = (await nextLine(host)).codes;
    expect(mean(CH1.subarray(80, 96)) / mean(CH1.subarray(104, 120))).toBeCloseTo(share, 2);
    expect(graded(host).includes('error line-window')).toBe(fails);
  });

  it.each([
    ['gated', 0x1c, false],
    ['gated', 0x38, true],
    ['ungated', 0x1c, true],
  ])('in sample-and-hold mode, %s, with CLAMP ending at %i', async (holdGating, clampEnd, fails) => {
    const host = await scanning([], { assume: { holdGating } });
    await host.set({ cdsEnable: false, holdEnable: true, clampGating: true, clampEnd });
    await host.timing({ clampTo: 100 });
    await host.capture(1);
    expect(graded(host).includes('error line-window')).toBe(fails);
  });
});

describe('the LM98640', () => {
  it("fails with a channel off that has half of the sensor's pixels", async () => {
    const host = await scanning([[0x01, 0x2a]]);
    await host.capture(1);
    expect(graded(host)).toContain('error powered-down');
  });

  it.each([
    ['hold', 'error'],
    ['cds', 'warning'],
  ])('with both modes on and %s winning gives an assumed %s', async (bothModes, severity) => {
    const host = await running([[0x00, 0x61]], { board: { assume: { bothModes } } });
    await host.capture(1);
    expect(host.takeDiagnostics()).toMatchObject([
      { code: 'timing-mode', severity, assumed: expect.stringContaining('assume.bothModes') },
    ]);
  });

  it.each([
    ['lasts', true],
    ['clears', false],
  ])('has a false lock that %s', async (falseLock, isLocked) => {
    const host = await running([[0x25, 0x50]], { board: { assume: { falseLock } } });
    await writeAll(host, [[0x25, 0x02]]);
    expect(await host.get('falseLock')).toBe(isLocked);
  });
});
