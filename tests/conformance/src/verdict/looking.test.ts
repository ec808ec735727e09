import { describe, expect, it } from '@jest/globals';
import { openLocalBoard } from '@scantwin/board';
import { Host } from '@scantwin/host';
import fc from 'fast-check';
import {
  broughtUp,
  calibrated,
  change,
  CHIP_NAMES,
  CHIPS,
  errorsOf,
  lineSeconds,
  putPage,
  rowsOf,
  shortBoard,
  STRIPES,
  verdictOf,
} from './bench';

const WAYS = ['wait', 'skip', 'capture'] as const;

async function pass(host, way, lines) {
  if (way === 'wait') await host.wait(lines * (await lineSeconds(host)));
  else await host[way](lines);
}

/** Changes that leave a chip running: harmless ones, and ones that break a rule or only the picture. */
const CHANGES = {
  lm98722: [
    { greenEvenDac: 400 },
    { greenSampleStop: 20, greenSampleStart: 10 },
    { lvdsPattern: 1 },
    { calibrate: 1 },
  ],
  lm98620: [{ g1Cdac: 1 }, { g1Cdac: 31 }, { blackLoop: 1 }, { patternEnable: 1 }],
  lm98519: [{ g1Cdac: 1 }, { g1Cdac: 31 }, { blackLoop: 1 }, { agcOn: 1 }],
  lm98640: [{ sampleStart: 2, sampleEnd: 20 }, { ch1PgaPowerDown: 1 }, { clampEnd: 0x3c }],
  lm98501: [{ autoBlack: 1 }, { line0Length: 0 }, { blackLevel: 200, autoBlack: 1 }],
};

describe.each(CHIP_NAMES)('looking at a running %s', (chip) => {
  const step = fc.record({
    codes: fc.oneof(
      fc.constant({}),
      fc.constantFrom<object>(...CHANGES[chip]),
      fc.integer({ min: 0, max: 255 }).map((code) => ({ [CHIPS[chip].gain]: code })),
    ),
    scene: fc.constantFrom('same', 'page', 'white', 'dark'),
    lines: fc.oneof({ arbitrary: fc.integer({ min: 1, max: 40 }), weight: 5 }, fc.constant(300)),
    way: fc.constantFrom(...WAYS),
  });

  it('gives one verdict for any mix of wait, skip and capture over the same time', async () => {
    const seen = new Set();
    await fc.assert(
      fc.asyncProperty(fc.array(step, { minLength: 1, maxLength: 3 }), async (steps) => {
        const verdicts = [];
        for (const shift of [0, 1, 2]) {
          const host = await calibrated(chip);
          for (const { codes, scene, lines, way } of steps) {
            if (Object.keys(codes).length > 0) await change(host, codes as Record<string, number>);
            if (scene === 'page') await putPage(host, STRIPES);
            else if (scene !== 'same') await host.input({ kind: scene });
            await pass(host, WAYS[(WAYS.indexOf(way) + shift) % 3], lines);
          }
          verdicts.push(verdictOf(host).sort());
          seen.add(errorsOf(host).length > 0);
        }
        expect(verdicts).toEqual([verdicts[0], verdicts[0], verdicts[0]]);
      }),
      { seed: 12, numRuns: 10 },
    );
    expect(seen).toEqual(new Set([true, false]));
  });

  it.each(WAYS)('finds no mistake in the first lines after a bring-up, with %s', async (way) => {
    const host = await broughtUp(await shortBoard(chip));
    await pass(host, way, 120);
    expect(verdictOf(host)).toEqual([]);
  });
});

describe('lines that nobody looks at', () => {
  it.each(WAYS)('show a white band far down a dark page, with %s', async (way) => {
    const host = await calibrated('lm98722');
    await change(host, { greenPga: 230 });
    await putPage(host, [...rowsOf(400, 40), ...rowsOf(8, 255), ...rowsOf(600, 40)]);
    // The green row starts 12 lines before the page, on the lid.
    await host.skip(20);
    await host.write('lock', 1);
    host.takeDiagnostics();
    await pass(host, way, 900);
    expect(host.diagnostics).toMatchObject([{ code: 'white-clipped', severity: 'error', count: 1 }]);
  });

  it('are not all simulated in an hour on a page', async () => {
    let blocks = 0;
    const stopwatch = (stage, work) => ((blocks += Number(stage === 'sensor')), work());
    const host = new Host(openLocalBoard({}, { stopwatch }));
    await host.restore(await (await calibrated('lm98722')).save());
    await putPage(host, STRIPES);
    await host.wait(3600);
    expect([verdictOf(host), blocks < 5]).toEqual([[], true]);
  });
});

describe('a chip that is half set up', () => {
  it.each(['wait', 'skip'])('may %s with its outputs off, and enable them later', async (way) => {
    const host = await calibrated('lm98722');
    await change(host, { outputEnable: 0 });
    await pass(host, way, 50);
    await change(host, { outputEnable: 1 });
    await putPage(host, STRIPES);
    await host.capture(12);
    expect(errorsOf(host)).toEqual([]);
  });

  it.each(WAYS)('loses a page with its outputs off, with %s', async (way) => {
    const host = await calibrated('lm98722');
    await change(host, { outputEnable: 0 });
    await putPage(host, STRIPES);
    await pass(host, way, 12);
    expect(errorsOf(host)).toEqual(['error output-disabled']);
  });

  it.each(WAYS)('may charge its inputs with the line timing running, with %s', async (way) => {
    const host = await calibrated('lm98519');
    await host.write('passiveBias', 1);
    await pass(host, way, 20);
    await host.write('passiveBias', 0);
    await pass(host, way, 200);
    expect(errorsOf(host)).toEqual([]);
  });

  it.each(WAYS)('must not charge them under a page, with %s', async (way) => {
    const host = await calibrated('lm98519');
    await host.write('passiveBias', 1);
    await putPage(host, STRIPES);
    await pass(host, way, 20);
    expect(errorsOf(host)[0]).toBe('error bias-left-on');
  });
});

describe('a test pattern', () => {
  it('hides what is wrong with the inputs, until it is switched off', async () => {
    const host = await calibrated('lm98722');
    await change(host, { lvdsPattern: 1, greenSampleStart: 10, greenSampleStop: 20, redPga: 255 });
    await host.capture(8);
    expect(verdictOf(host)).toEqual(['warning test-pattern-on']);
    await change(host, { lvdsPattern: 0 });
    await host.capture(8);
    expect(verdictOf(host)).toEqual(expect.arrayContaining(['error sample-timing']));
  });

  it('is an error in place of a page', async () => {
    const host = await calibrated('lm98722');
    await change(host, { lvdsPattern: 1 });
    await putPage(host, STRIPES);
    await host.skip(2);
    expect(errorsOf(host)).toEqual(['error test-pattern-on']);
  });
});
