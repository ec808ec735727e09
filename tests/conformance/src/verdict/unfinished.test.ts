import { describe, expect, it } from '@jest/globals';
import { ConsoleSession, StartUpWatch } from '@scantwin/console';
import * as lm98501 from '../lm98501/bench';
import * as lm98722 from '../lm98722/bench';
import { graded, showPage } from '../observe';
import * as six from '../six-channel/bench';
import { calibrated, change, errorsOf, putPage, STRIPES, verdictOf } from './bench';

async function errorsAtEnd({ board }, script: string) {
  const [session, watch] = [new ConsoleSession(board), new StartUpWatch(board)];
  for (const line of script.split('; ')) {
    const answer = await session.execute(line, 1);
    expect(answer?.error).toBeUndefined();
    if (answer) await watch.note(line, answer);
  }
  return (await watch.finish()).map(({ severity, code }) => `${severity} ${code}`);
}

describe('the end of a script', () => {
  const MUTE = 'write lock 0; write outputEnable 0; write lock 1';

  it.each([
    [`${MUTE}; skip 4`, ['error output-disabled']],
    [`${MUTE}; wait 1ms`, ['error output-disabled']],
    [`${MUTE}; skip 4; write lock 0; write outputEnable 1; write lock 1`, []],
    [`skip 4; ${MUTE}; wait 1ms`, []],
    ['write lock 0; wait 1ms', []],
    ['skip 4; write powerDown 1; input chart; wait 1ms', ['error powered-down']],
    ['input chart; skip 4; write powerDown 1; wait 1ms', []],
    ['write lock 0; input chart; wait 1ms', ['error not-running']],
  ])('"%s" shows %j on the LM98722', async (script, errors) => {
    expect(await errorsAtEnd(await calibrated('lm98722'), script)).toEqual(errors);
  });

  it.each([
    ['write passiveBias 1; skip 4', ['error bias-left-on']],
    ['skip 4; write inputProtection 1; capture 2', ['error input-protection-on']],
    ['write passiveBias 1; capture 2; write passiveBias 0; skip 4', []],
    ['skip 4; write inputProtection 1; wait 1ms', []],
  ])('"%s" shows %j on the LM98519', async (script, errors) => {
    expect(await errorsAtEnd(await calibrated('lm98519'), script)).toEqual(errors);
  });
});

describe('an AGC that is cut short', () => {
  async function pageAfter(codes: Record<string, number>) {
    const host = await calibrated('lm98519');
    await change(host, { ...codes, agcSearch: 1, agcLines: 200, agcOn: 1 });
    await host.skip(2);
    await host.write('agcOn', 0);
    await putPage(host, STRIPES);
    await host.skip(4);
    return host;
  }

  it('fails a page that it leaves dim', async () => {
    expect(errorsOf(await pageAfter({ b1Pga: 0 }))[0]).toBe('error calibration-cut-short');
  });

  it('only warns if the gains were right', async () => {
    expect(verdictOf(await pageAfter({}))).toEqual(['warning calibration-cut-short']);
  });
});

it('a white loop of the LM98722 that is cut short fails a dim page', async () => {
  const host = await lm98722.scanning({
    calibrationMode: 'full',
    calibrationLines: 99,
    greenPga: 0,
    redPga: 0,
  });
  await host.pulse('CAL');
  await host.set({ calibrate: false });
  await showPage(host);
  await host.skip(4);
  expect(host.diagnostics.find(({ severity }) => severity === 'error')).toMatchObject({
    code: 'calibration-cut-short',
    message: expect.stringContaining('dim'),
  });
});

describe.each(six.CHIPS)("the %s's black loop", (chip) => {
  it.each([
    [16, 3, true],
    [16, 0, false],
    [16, 16, false],
    ['endless', 3, false],
  ] as const)('of %s lines, switched off after %i, is cut short: %s', async (blackLines, lines, isCut) => {
    const host = await six.running(chip, { blackLines, blackLoop: true });
    if (lines > 0) await host.skip(lines);
    await host.set({ blackLoop: false });
    expect(verdictOf(host).includes('warning calibration-cut-short')).toBe(isCut);
  });

  it('marks a missed target as resting on an assumed speed', async () => {
    const host = await six.running(chip, { blackLines: 16, blackDivisor: 128, blackLoop: true });
    await host.skip(16);
    expect(host.diagnostics.find(({ code }) => code === 'calibration-unfinished')?.assumed).toContain(
      'divisor',
    );
  });
});

describe('the LM98501', () => {
  it('may convert a signal on AUX IN, but not in place of a page', async () => {
    const host = await lm98501.scanning(
      { ...lm98501.BAYER, input: 'aux' },
      { board: { parts: { auxVolts: 0.5 } } },
    );
    await host.capture(2);
    expect(graded(host)).toEqual([]);
    await showPage(host);
    await host.skip(2);
    expect(errorsOf(host)).toEqual(['error input-select']);
  });

  it("marks what rests on the order of its frame's bits", async () => {
    const host = await calibrated('lm98501');
    const answer = await new ConsoleSession(host.board).execute('spi 13 0x1123', 1);
    expect(answer?.diagnostics).toMatchObject([
      { code: 'read-with-data', assumed: expect.stringContaining('order') },
    ]);
  });
});
