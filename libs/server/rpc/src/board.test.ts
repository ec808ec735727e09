import { connectBoard } from '.';
import { afterAll, afterEach, beforeAll, describe, expect, it } from '@jest/globals';
import { openLocalBoard } from '@scantwin/board';
import { chipNamed, chipNames } from '@scantwin/chips';
import { prepareChain, scanPage } from '@scantwin/driver';
import { Host } from '@scantwin/host';
import { Stack } from '@scantwin/launcher';
import fc from 'fast-check';
import sharp from 'sharp';

let stack;
beforeAll(async () => void (stack = await Stack.start()));
afterAll(() => stack.stop());

const opened = [];
afterEach(() => Promise.all(opened.splice(0).map((board) => board.close())));
const tracked = (open) => async (options) => opened[opened.push(await open(options)) - 1];
const local = tracked(openLocalBoard);
const remote = tracked((options) => connectBoard({ address: stack.frontEndAddress }, options));

const page = () =>
  sharp(
    Uint8Array.from({ length: 90 * 20 * 3 }, (_, n) => (n * 37) % 256),
    { raw: { width: 90, height: 20, channels: 3 } },
  )
    .png()
    .toBuffer();

async function running(open, options) {
  const host = new Host(await open(options));
  await host.set({ state0Length: 8, lineLength: 200, activeEnd: 199, outputEnable: true, afePattern: 'off' });
  await host.input({ kind: 'levels', blackVolts: 0.06, whiteVolts: 0.6 });
  await host.set({ master: true, lock: true });
  return host;
}

describe.each([
  ['in process', local],
  ['over gRPC', remote],
])('a board %s', (_, open) => {
  it('shifts a register out during the frame after its read', async () => {
    const host = new Host(await open());
    expect((await host.spi(16, 0x8300)).sdo).toBe('z'.repeat(16));
    expect((await host.spi(16, 0x8300)).sdo).toBe('10000010zzzzzzzz');
  });

  it('gives lanes and codes', async () => {
    const [line] = await (await running(open, { ideal: true })).capture(1);
    expect([line.periodPixels, line.lanes.TXOUT2.length, line.codes.B.length]).toEqual([208, 624, 200]);
    // 0.06 V and 0.6 V of 2.4 V × 65536
    expect([line.codes.R[0], line.codes.R[64]]).toEqual([1638, 16384]);
  });

  it('reports a mistake with all its details', async () => {
    const host = await running(open);
    await host.write([1, 1], 5);
    expect(host.diagnostics).toEqual([
      {
        code: 'locked-write',
        assumed: expect.stringContaining('assume.page1'),
        severity: 'error',
        message: expect.any(String),
        advice: expect.any(String),
        register: 'redPga',
        field: 'redPga',
        section: '7.5.1',
        frame: expect.any(Number),
        count: 1,
      },
    ]);
  });

  it('says why no lines come', async () => {
    const host = new Host(await open());
    expect(await host.capture(3)).toEqual([]);
    expect(host.diagnostics.map(({ code }) => code)).toContain('not-running');
  });

  it('lets all the lines pass when the host stops listening', async () => {
    const [whole, cut] = [await running(open), await running(open)];
    await whole.capture(500);
    for await (const block of cut.listen(500, 1)) if (block.start.line === 2) break;
    expect(await cut.capture(1)).toEqual(await whole.capture(1));
  });

  it('keeps calls in order, and refuses them during a capture and after closing', async () => {
    const host = await running(open);
    const [, , value] = await Promise.all([host.skip(300), host.write([0, 4], 0x33), host.read([0, 4])]);
    expect(value).toBe(0x33);
    for await (const block of host.listen(1))
      await expect(host.skip(block.lines.length)).rejects.toThrow('in the middle of a capture');
    await host.close();
    await expect(host.read(0)).rejects.toThrow('the board is closed');
  });

  it("goes on from a snapshot with the same bytes, on either kind of board and whatever that board's seed", async () => {
    const { host } = await prepareChain(await open({ seed: 21 }));
    await host.image(await page());
    await host.fault({ kind: 'bit-errors', rate: 1e-4, after: 7 });
    await host.pulse('CAL');
    await host.skip(5);
    const snapshot = await host.save();
    const rest = async (from) => [
      (await from.capture(6)).map(({ lanes }) => lanes.TXOUT0.join()),
      await from.read('redPga'),
    ];
    const expected = await rest(host);
    for (const other of [new Host(await local()), new Host(await remote())]) {
      await other.restore(snapshot);
      expect([other.board.info.seed, await rest(other)]).toEqual([21, expected]);
    }
  });

  it('changes the format in mid-capture when an upset flips it', async () => {
    const host = await running(open, { ideal: true });
    await host.fault({ kind: 'register-upset', register: 'outputFormat', after: 2 });
    expect((await host.capture(4)).map(({ lanes }) => Object.keys(lanes)[0])).toEqual([
      'TXOUT0',
      'TXOUT0',
      'DOUT',
      'DOUT',
    ]);
  });

  it.each([
    ['an unknown pin', (host) => host.pulse('CLA'), 'did you mean "CAL"'],
    ['a negative count', (host) => host.skip(-1), 'must be a whole number'],
    ['a fractional count', (host) => host.capture(1.5), 'must be a whole number'],
    ['a missing file', (host) => host.image('no-such.png'), 'cannot read no-such.png'],
    [
      'a damaged image',
      async (host) => host.image({ name: 'cut', bytes: (await page()).subarray(0, 90) }),
      'cut is damaged',
    ],
  ])('refuses %s as bad input, and goes on', async (_, act, message) => {
    const host = new Host(await open());
    await expect(act(host)).rejects.toMatchObject({
      name: 'InputError',
      message: expect.stringContaining(message),
    });
    expect(await host.read([0, 2])).toBe(0xc2);
  });
});

describe('the two boards', () => {
  const sink = { begin: () => undefined, rawRow: () => undefined, scanRow: () => undefined };
  const cases = [
    ...chipNames.map((chip) => [chip, 'default']),
    ...['cis', 'scramble-key', 'flexible', 'cmos', 'spread', 'dual'].map((preset) => ['lm98722', preset]),
  ];

  it.each(cases)(
    'scan the same bytes through the %s, preset %s, calibration included',
    async (chip, preset) => {
      const image = { name: 'page', bytes: await page() };
      const [here, there] = [
        await local({ chip, preset, seed: 11 }),
        await remote({ chip, preset, seed: 11 }),
      ];
      expect(await scanPage(there, { image, blockSamples: 100_000 }, sink)).toEqual(
        await scanPage(here, { image }, sink),
      );
    },
  );

  it.each(chipNames)('answer any frames and pin changes on the %s alike', async (chip) => {
    const { table, pins } = chipNamed(chip);
    const place = (address) =>
      table.pageAddress === undefined ? { address } : { page: address >> 8, address: address & 0xff };
    const byte = fc.integer({ min: 0, max: 255 });
    const action = fc.oneof(
      {
        weight: 6,
        arbitrary: fc
          .tuple(fc.constantFrom(...table.bytes), byte)
          .map(([{ address }, value]) => ({ kind: 'write', ...place(address), value })),
      },
      fc.constantFrom(...table.bytes).map(({ address }) => ({ kind: 'read', ...place(address) })),
      fc
        .array(fc.constantFrom('0', '1'), { minLength: 1, maxLength: 33, size: 'max' })
        .map((bits) => ({ kind: 'frame', bits: bits.join('') })),
      ...(Object.keys(pins).length === 0
        ? []
        : [
            fc.record({
              kind: fc.constant('pin'),
              name: fc.constantFrom(...Object.keys(pins)),
              level: fc.constantFrom(0, 1, 'z'),
            }),
          ]),
      fc.constantFrom(
        { kind: 'wait', seconds: 3e-4 },
        { kind: 'skip', lines: 2 },
        { kind: 'line', pixels: 300 },
        { kind: 'input', input: { kind: 'white' } },
      ),
    );
    // On the LM98722, each round ends with a start, so that most have lines to compare.
    const start =
      chip === 'lm98722'
        ? [
            { kind: 'write', page: 0, address: 5, value: 0x40 },
            { kind: 'write', page: 0, address: 0, value: 0x23 },
          ]
        : [{ kind: 'line', pixels: 300 }];
    const play = async (open, actions) => {
      const host = new Host(await open({ chip }));
      const outcomes = await host.perform(...actions, ...start);
      const lines = (await host.capture(2)).map(({ lanes, codes }) =>
        [...Object.values(lanes), ...Object.values(codes)].map((row) => row.join()),
      );
      return JSON.parse(JSON.stringify({ outcomes, lines, diagnostics: host.diagnostics }));
    };
    await fc.assert(
      fc.asyncProperty(fc.array(action, { maxLength: 25, size: 'max' }), async (actions) =>
        expect(await play(remote, actions)).toEqual(await play(local, actions)),
      ),
      { seed: 4, numRuns: 20 },
    );
  });
});

describe('a flatbed over gRPC', () => {
  it('moves, steps, refuses a page and gives lines as it does in process', async () => {
    const board = { sensor: { activePixels: 96 }, carriage: { pageMm: 2 } };
    const use = async (open) => {
      const host = new Host(await open({ preset: 'flatbed', board }));
      await prepareChain(host.board);
      await host.image(
        await sharp(await page())
          .resize(45, 10)
          .withDensity(300)
          .png()
          .toBuffer(),
      );
      await host.move({ steps: 2000, stepsPerSecond: 40_000, stepsPerSecond2: 2e6 });
      await host.wait(0.038);
      const lines = await host.capture(20);
      await host.stop();
      await host.wait(0.1);
      await host.pulse('STEP');
      const tall = await sharp(await page())
        .rotate(90)
        .toBuffer();
      const refusal = await host.image(tall).catch(({ message }) => message);
      return { lines, refusal, carriage: await host.carriage(), diagnostics: host.diagnostics };
    };
    const inProcess = await use(local);
    expect(inProcess.refusal).toMatch(/beyond the bed/);
    // The page begins at 16 mm, and is 0.85 mm long.
    expect(inProcess.carriage.positionMm).toBeGreaterThan(17);
    expect(await use(remote)).toEqual(inProcess);
  });
});
