import { describe, expect, it } from '@jest/globals';
import { openLocalBoard } from '@scantwin/board';
import { prepareChain } from '@scantwin/driver';
import { Host } from '@scantwin/host';
import { linear, pageOf, psnrAgainst, scanned, smallFlatbed, WIDTH } from './bench';

// A host of its own, with one mistake at a time. A row is 4 steps; the strip is rows 47 to 142, and the page starts at 378.
const [STRIP_STEPS, PAGE_STEPS] = [300, 1512];
const LEAD_PIXELS = 64;
/** A ramp to a row a line takes this many lines, and covers twice as many steps. */
const RAMP_LINES = 20;

const bar = await pageOf(WIDTH, 300, (_, y) => (y >= 50 && y < 250 ? 0 : 255));
const slope = await pageOf(WIDTH, 200, (_, y) => 50 + y);
const grey = await pageOf(WIDTH, 60, () => 150);

const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
const found = (host) =>
  [...new Set(host.diagnostics.map(({ severity, code }) => `${severity} ${code}`))].sort();
const messageOf = (host, wanted) => host.diagnostics.find(({ code }) => code === wanted).message;

async function firmware(board = {}) {
  const options = smallFlatbed({ ...board, carriage: { specksPerSquareCm: 100, ...board.carriage } });
  const { host, port } = await prepareChain(openLocalBoard({ ...options, ideal: true }));
  const { lineSeconds } = port;
  const home = await host.carriage();
  const stepsAtHome = home.steps - Math.round((home.positionMm * 2400) / 25.4);
  const take = async (count) =>
    (await host.capture(count)).map(({ codes }) =>
      ['R', 'G', 'B'].map((input) => [...codes[input].subarray(LEAD_PIXELS, LEAD_PIXELS + WIDTH)]),
    );
  const columns = (lines, pick) =>
    [0, 1, 2].map((colour) => lines[0][0].map((_, x) => pick(lines.map((line) => line[colour][x]))));
  const goTo = async (steps) => {
    await host.wait(0.02);
    await host.move({ steps: steps + stepsAtHome - (await host.carriage()).steps, stepsPerSecond: 50_000 });
    await host.wait(1);
    await host.skip(1);
  };
  const drive = (steps, lineSteps = 4) => {
    const stepsPerSecond = lineSteps / lineSeconds;
    return host.move({ steps, stepsPerSecond, stepsPerSecond2: stepsPerSecond / (RAMP_LINES * lineSeconds) });
  };
  /** The next line then holds the light from `steps` on. */
  const runUpTo = async (steps, length, lineSteps = 4) => {
    await goTo(steps - Math.round((lineSteps * RAMP_LINES) / 2));
    await drive(length + Math.ceil(lineSteps * RAMP_LINES), lineSteps);
    await host.skip(RAMP_LINES + 1);
  };
  await host.input({ kind: 'dark' });
  await host.skip(300);
  const dark = columns(await take(2), mean);
  await host.input({ kind: 'white' });
  await host.skip(300);
  let white;
  const shade = async (standingAt?) => {
    await (standingAt === undefined ? runUpTo(STRIP_STEPS, 256) : goTo(standingAt));
    white = columns(await take(60), (values) => values.sort((a, b) => a - b)[30]);
  };
  /** Reflectance, by line, colour and pixel. */
  const picture = async (count) =>
    (await take(count)).map((line) =>
      line.map((row, colour) =>
        row.map((code, x) => (code - dark[colour][x]) / (white[colour][x] - dark[colour][x])),
      ),
    );
  return { host, lineSeconds, goTo, drive, runUpTo, shade, picture };
}

async function readyFor(image, board?) {
  const own = await firmware(board);
  await own.shade();
  await own.host.image(image);
  return own;
}

const profile = (lines, colour = 0) => lines.map((line) => mean(line[colour]));
/** The length of the bar, and its middle, in lines. */
function barIn(lines, colour = 0) {
  const ink = profile(lines, colour).map((light) => 1 - light);
  const length = mean(ink) * ink.length;
  return { length, middle: (mean(ink.map((share, n) => share * (n + 0.5))) * ink.length) / length };
}
/** Which of the slope's rows each line shows. */
const slopeRows = (lines) =>
  profile(lines).map((light) => {
    const misses = Array.from({ length: 200 }, (_, y) => Math.abs(linear(50 + y) - light));
    return misses.indexOf(Math.min(...misses));
  });

describe('the speed', () => {
  it.each([
    [4, 200, []],
    [8, 100, []],
    [3.8, 210.5, ['error colour-fringes', 'error page-stretched']],
    [4.4, 181.8, ['error colour-fringes', 'error page-stretched']],
  ])('of %f steps a line makes 200 rows into %f lines', async (lineSteps, lines, diagnostics) => {
    const { host, runUpTo, picture } = await readyFor(bar);
    await runUpTo(PAGE_STEPS + 112, 1100, lineSteps);
    const taken = await picture(Math.floor(1080 / lineSteps));
    expect(Math.abs(barIn(taken).length - lines)).toBeLessThan(0.3);
    // Blue lies 24 rows behind red, on the glass.
    expect(barIn(taken, 2).middle - barIn(taken, 0).middle).toBeCloseTo(96 / lineSteps, 0);
    expect(found(host)).toEqual(diagnostics);
  });

  it('is judged against the resolution that the board file states', async () => {
    const { host, runUpTo, picture } = await readyFor(bar, { carriage: { expectedLinesPerInch: 600 } });
    await runUpTo(PAGE_STEPS, 1200, 8);
    await picture(20);
    expect(messageOf(host, 'page-stretched')).toMatch(/squeezed by 50 %: it gets 300 lines an inch, not 600/);
  });

  it('stretches the top of a page that has no run-up', async () => {
    const { host, goTo, drive, picture } = await readyFor(slope);
    await goTo(PAGE_STEPS);
    await drive(600);
    // The ramp's 20 lines cover 10 rows.
    expect(slopeRows(await picture(42))[41]).toBe(30);
    expect(messageOf(host, 'page-stretched')).toMatch(/top of the page is stretched.* 0.4 mm down/);
  });

  it('is judged under single steps too', async () => {
    const { host, goTo, lineSeconds } = await readyFor(bar, { carriage: { pullInStepsPerSecond: 400_000 } });
    await goTo(PAGE_STEPS - 40);
    await host.pin('DIR', 1);
    for (let step = 0; step < 420; step++)
      await host.perform({ kind: 'pulse', name: 'STEP' }, { kind: 'wait', seconds: lineSeconds / 3.6 });
    expect(messageOf(host, 'page-stretched')).toMatch(/stretched by 11(\.\d)? %/);
  });

  it('gets one verdict whether the lines are taken, skipped or waited out', async () => {
    const verdicts = [];
    for (const pass of ['capture', 'skip', 'wait']) {
      const { host, runUpTo, lineSeconds } = await readyFor(bar);
      await runUpTo(PAGE_STEPS, 400, 3.8);
      await host[pass](pass === 'wait' ? 100 * lineSeconds : 100);
      await host.input({ kind: 'white' });
      verdicts.push(
        host.diagnostics.filter(({ severity }) => severity === 'error').map(({ message }) => message),
      );
    }
    expect(verdicts[0]).toHaveLength(2);
    expect(verdicts.slice(1)).toEqual([verdicts[0], verdicts[0]]);
  });

  it('is an error at once for a host that never chooses lines', async () => {
    const verdicts = [];
    for (const pass of ['capture', 'skip']) {
      const { host } = await prepareChain(openLocalBoard(smallFlatbed()));
      await host.image(bar);
      await host.move({ steps: 2000, stepsPerSecond: 280_000, stepsPerSecond2: 1e9 });
      await host[pass](400);
      verdicts.push(host.diagnostics);
    }
    expect(verdicts[0].map(({ severity, code }) => `${severity} ${code}`)).toContain('error page-stretched');
    expect(verdicts[1]).toEqual(verdicts[0]);
  });

  it('of the way to a scan area is no error', async () => {
    const { host, goTo, drive, runUpTo, picture } = await readyFor(slope);
    await goTo(PAGE_STEPS - 100);
    await drive(500, 7);
    await runUpTo(PAGE_STEPS + 600, 100);
    expect(slopeRows(await picture(20))[0]).toBe(150);
    await host.input({ kind: 'white' });
    expect(found(host).filter((entry) => entry.startsWith('error'))).toEqual([]);
  });
});

describe('a pause', () => {
  it.each([
    [0, undefined],
    [3, /3 lines too late/],
    [-2, /2 lines too early/],
  ])('with a backtrack that is %i rows short', async (rows, message) => {
    const { host, runUpTo, picture } = await readyFor(slope);
    await runUpTo(PAGE_STEPS + 80, 200);
    const before = await picture(50);
    await runUpTo(PAGE_STEPS + 280 + 4 * rows, 200);
    const seen = slopeRows([...before, ...(await picture(50))]);
    expect(seen).toEqual(Array.from({ length: 100 }, (_, n) => 20 + n + (n < 50 ? 0 : rows)));
    expect(host.diagnostics).toMatchObject(
      message ? [{ code: 'seam', message: expect.stringMatching(message) }] : [],
    );
  });

  it('with no backtrack leaves a stretched band, though the host takes every line', async () => {
    const { host, runUpTo, drive, picture } = await readyFor(slope);
    await runUpTo(PAGE_STEPS + 80, 200);
    await drive(400);
    // Two ramps of 20 lines cover 20 rows.
    expect(slopeRows(await picture(120))[119]).toBe(20 + 119 - 20);
    expect(found(host)).toEqual(['error seam']);
  });
});

describe('a wrong line distance', () => {
  it('puts coloured fringes on black edges', async () => {
    const edge = (_, y) => (y < 20 ? 255 : 0);
    const image = await pageOf(WIDTH, 40, edge);
    const { report, rows } = await scanned(smallFlatbed({ carriage: { expectedLineDistance: 10 } }), {
      image,
    });
    // Green comes 2 rows late, and blue 4.
    expect(psnrAgainst(rows.slice(8), (x, y, colour) => edge(x, y + 8 - 2 * colour))).toBeGreaterThan(25);
    expect([...rows[22].subarray(150, 153)].map((level) => level > 128)).toEqual([false, false, true]);
    expect(report.diagnostics).toMatchObject([
      {
        code: 'colour-fringes',
        severity: 'error',
        message: expect.stringMatching(/12 lines apart at this speed, not 10/),
      },
    ]);
  });
});

describe('the white reference', () => {
  it.each([
    ['moving along the strip', undefined, [1, 1], []],
    ['off the strip', 1000, [1 / 0.3, 1 / 0.3], ['error shading-off-strip']],
    ['standing on a speck', 420, [1, 1 / 0.4], ['error shading-on-speck']],
  ])('taken %s', async (_, standingAt, [least, most], diagnostics) => {
    const { host, shade, runUpTo, picture } = await firmware();
    await shade(standingAt);
    await host.image(grey);
    await runUpTo(PAGE_STEPS + 120, 80);
    const gains = (await picture(20))[10].flat().map((light) => light / linear(150));
    expect(Math.min(...gains) / least).toBeCloseTo(1, 1);
    expect(Math.max(...gains) / most).toBeCloseTo(1, 1);
    expect(found(host)).toEqual(diagnostics);
  });

  it("of the chip's own loop must be the strip too", async () => {
    const { host, goTo } = await firmware();
    const onStrip = await host.read('redPga');
    await goTo(1000);
    await host.pulse('CAL');
    await host.skip(72);
    expect(await host.read('redPga')).toBeGreaterThan(onStrip + 30);
    expect(messageOf(host, 'shading-off-strip')).toMatch(/calibrates its gain 10.6 mm from home/);
  });
});

describe('a host that has lost its place', () => {
  it.each([
    // At 50,000 steps a second it would be in step. At twice the pull-in speed, half of the steps are lost.
    ['steps-lost', [[-200, 108_000]], 200, 25],
    // The end stop is 283 steps behind home, so 117 of these steps push against it.
    ['end-stop', [[-PAGE_STEPS - 400, 50_000]], PAGE_STEPS + 400, 29],
  ])('by %s finds the page shifted', async (code, moves, back, rows) => {
    const { host, goTo, runUpTo, picture } = await readyFor(slope);
    await host.input({ kind: 'dark' });
    await goTo(PAGE_STEPS);
    for (const [steps, stepsPerSecond] of [...moves, [back, 50_000]])
      await host.move({ steps, stepsPerSecond });
    await host.wait(1);
    await host.image(slope);
    await runUpTo(PAGE_STEPS + 80, 100);
    expect(slopeRows(await picture(20))[10]).toBe(30 + rows);
    expect(found(host)).toEqual([`error ${code}`]);
  });
});

describe('the sensor', () => {
  it('gives the mean over the distance travelled', async () => {
    const { runUpTo, picture } = await readyFor(bar);
    // The bar begins a quarter of the way through the sixth line.
    await runUpTo(PAGE_STEPS + 200 - 5 * 16 - 4, 200, 16);
    const lights = profile(await picture(8));
    [1, 1, 1, 1, 1, 0.25, 0, 0].forEach((light, n) => expect(lights[n]).toBeCloseTo(light, 1));
  });

  it('with stagger sees the bar later in its odd pixels', async () => {
    const { runUpTo, picture } = await readyFor(bar, { sensor: { staggerLines: 4 } });
    await runUpTo(PAGE_STEPS + 160, 100);
    const lines = await picture(20);
    expect([40, 41].map((x) => lines.findIndex(([red]) => red[x] < 0.5))).toEqual([10, 14]);
  });

  it('with segments gives a pixel of each in turn', async () => {
    const { host, runUpTo, picture } = await readyFor(
      await pageOf(WIDTH, 40, (x) => (x >= 24 && x < 48 ? 0 : 255)),
      {
        sensor: { segmentOrder: [0, 2, 1, 3] },
      },
    );
    await runUpTo(PAGE_STEPS + 40, 40);
    const [[red]] = await picture(1);
    expect(red.map((light) => light < 0.5)).toEqual(red.map((_, n) => n % 4 === 2));
    expect(found(host)).toEqual([]);
  });

  it('goes on from a snapshot in the middle of a scan, with the same bytes and the same verdict', async () => {
    const { host, runUpTo } = await readyFor(slope);
    await runUpTo(PAGE_STEPS + 80, 200);
    await host.capture(20);
    const other = new Host(openLocalBoard());
    await other.restore(await host.save());
    const rest = async (own) => {
      await own.move({ steps: 200, stepsPerSecond: 40_000 });
      return [await own.capture(90), own.diagnostics];
    };
    expect(await rest(other)).toEqual(await rest(host));
    expect(found(other)).toContain('error page-stretched');
  });
});
