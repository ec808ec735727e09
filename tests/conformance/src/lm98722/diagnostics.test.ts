import { describe, expect, it } from '@jest/globals';
import { openLocalBoard } from '@scantwin/board';
import { type BoardDescription, chipNamed } from '@scantwin/chips';
import { catalogue, type DiagnosticCode } from '@scantwin/diagnostics';
import { prepareChain } from '@scantwin/driver';
import { raised, showPage } from '../observe';
import { type Fields, highBetween, type Lm98722, running, scanning, spreading } from './bench';

type Case = () => Promise<Lm98722>;

const set =
  (fields: Fields, board?: BoardDescription): Case =>
  () =>
    running(fields, { board });
const ccd =
  (fields: Fields, board?: BoardDescription): Case =>
  () =>
    scanning(fields, { board });
const spread =
  (fields: Fields): Case =>
  () =>
    spreading(fields);
const after =
  (act: (host: Lm98722) => Promise<unknown>, start = set({})): Case =>
  async () => {
    const host = await start();
    await act(host);
    return host;
  };
const frames = (...words: number[]) =>
  after(async (host) => {
    for (const word of words) await host.spi(16, word);
  });
const calibrating = (fields: Fields) =>
  after(async (host) => {
    await host.pulse('CAL');
    await host.skip(60);
  }, set(fields));

const CRYSTAL: BoardDescription = { clock: { source: 'crystal' } };
const SLAVE_FIFO: Fields = { master: false, pllMode: 'multiply-spread-output' };
const LAMPS: BoardDescription = {
  wiring: { lampRed: { pin: 'SH2' }, lampGreen: { pin: 'SH3' }, lampBlue: { pin: 'SH4' } },
};

/** Each way to earn each code. */
const CASES: Partial<Record<DiagnosticCode, Case[]>> = {
  'short-frame': [after((host) => host.spi(15, 1))],
  'other-device': [frames(0x2805)],
  'read-with-data': [frames(0x8805)],
  'dummy-write': [frames(0x8200, 0)],
  'late-read-back': [frames(0x8200, 0x8200)],
  'not-settled': [frames(0x0150, 0x8200)],
  'held-in-reset': [after((host) => host.pin('RESET', 0))],
  'locked-write': [frames(0x0805)],
  'read-only-write': [frames(0x1e55)],
  'reserved-write': [frames(0x1601)],
  'partial-write': [
    after(
      (host) => host.write([1, 5], 1),
      after((host) => host.set({ lock: false })),
    ),
  ],
  'dac-disabled': [
    set({ ddacDisable: true, blueEvenDigitalOffset: 0x50 }),
    set({ ddacDisable: true, evenOdd: true, redOddDigitalOffset: 0x50 }),
  ],
  'setting-ignored': [
    set({ blueCdsGain: 2 }),
    set({ separateCdsGains: true, cdsGain: 2 }),
    set({ redHighPga: 150 }),
    set({ redOddDac: 600 }),
    set({ evenOdd: true, redEvenDac: 600 }),
  ],
  'input-select': [
    ccd(
      {},
      {
        sensor: { rows: [{ colour: 'grey', lineOffset: 0, responsivity: [1, 1, 1] }] },
        wiring: { outputs: ['G'] },
      },
    ),
  ],
  'not-running': [frames(0x0022)],
  'powered-down': [set({ powerDown: true })],
  'no-clock': [after((host) => host.clock(0)), set({ crystal: true })],
  'clock-range': [set({ channels: 1 })],
  'pll-setup': [
    set({ pllAutoRange: false, pllRange: 0 }),
    set({ pllMode: 'multiply-spread-all', clockMultiplyM: 64, clockDivideN: 64 }),
    set({ pllMode: 'multiply-spread-all', clockMultiplyM: 64 }),
    set({ clockMultiplyM: 2 }),
  ],
  'spread-setup': [
    set({ spreadEnable: true }),
    spread({ inputClock: 'pixel-rate' }),
    spread({ pll2LockOverride: false }),
    spread({ pll2Bandwidth: 0 }),
    spread({ spreadRate: 4, lineLength: 32769 }),
    spread({ spreadBoost: true, channels: 1 }),
  ],
  'spread-risk': [
    spread({ spreadWidth: 0.05 }),
    spread({ spreadSync: false }),
    spread({ ...SLAVE_FIFO, fifoResetAtTrigger: true }),
  ],
  'fifo-slip': [after((host) => host.line(300), spread(SLAVE_FIFO))],
  'no-line-trigger': [
    set({ master: false }),
    after((host) => host.line(300), set({ master: false, crystal: true }, CRYSTAL)),
  ],
  'trigger-timing': [set({ master: false, crystal: true, triggerClock: 'internal' }, CRYSTAL)],
  'no-sh-interval': [set({ shIntervals: 2 })],
  'line-setup': [
    set({ lineLength: 0 }),
    set({ sensorMode: 'cis-b', shIntervals: 4 }),
    after((host) => host.line(10), set({ master: false })),
  ],
  'line-window': [
    set({ state2Length: 1 }),
    set({ clampEnd: 4 }),
    set({ clampEnd: 17 }),
    set({ clampStart: 60, clampEnd: 70 }),
    set({ activeStart: 47 }),
    set({ activeEnd: 63 }),
    set({ activeEnd: 201 }),
  ],
  'pin-overridden': [set({ sh5Monitor: 'red-clamp' })],
  'no-transfer-pulse': [
    ccd({ sh1Active: false }),
    ccd({ state0Sh1: false }),
    ccd({ sh1Inverted: true }),
    ccd({ state0Length: 14 }), // 933 ns
    ccd({ state0PhiA1: false }),
  ],
  'sensor-clock': [
    ccd({ phiAPattern: 0 }),
    ccd({ phiA2Inverted: false }),
    ccd({ phiAHalfRate: true, phiAPattern: highBetween(0, 10) }),
  ],
  'sensor-timing': [ccd({ cpPattern: highBetween(30, 34) })],
  'sensor-reset': [
    ccd({ rsActive: false }),
    ccd({ rsHalfRate: true }),
    ccd({ rsPattern: highBetween(20, 24) }),
  ],
  'sensor-overclocked': [ccd({}, { sensor: { maxPixelRateHz: 10e6 } })],
  'line-too-short': [ccd({ lineLength: 191 })],
  'lamp-off': [ccd({}, LAMPS)],
  'sample-edges': [
    ccd({ redSampleStop: 22 }),
    set({ redClampStop: 23 }),
    set({ channels: 2, pixelPhase: 4 }),
  ],
  'sample-timing': [ccd({ pixelPhase: 2 })],
  'input-polarity': [ccd({ polarity: 'rising' })],
  'input-bias': [
    ccd({ autoClamp: false }),
    ccd({ vclpPowerDown: true }),
    ccd({}, { inputs: { coupling: 'dc' }, sensor: { dcVolts: 2.8 } }),
    ccd({}, { inputs: { referenceVolts: 2.8 } }),
    set({ biasLadder: true, sampling: 'hold' }),
  ],
  'input-droop': [ccd({ sampling: 'hold' }, { inputs: { capacitorFarads: 10e-9 } })],
  'source-follower-range': [ccd({ sourceFollowers: true })],
  'calibration-setup': [
    calibrating({}),
    calibrating({ calibrationLines: 5, blackStart: 190 }),
    calibrating({ calibrationLines: 5, calibrationMode: 'fine', activeEnd: 70 }),
  ],
  'calibration-waiting': [
    set({ calibrate: true, calibrationLines: 50 }),
    after((host) => host.pulse('CAL'), frames(0x0022)),
  ],
  'calibration-out-of-reach': [
    calibrating({
      calibrationLines: 50,
      calibrationMode: 'fine',
      redPga: 255,
      activeStart: 0,
      activeEnd: 63,
    }),
  ],
  'calibration-unfinished': [
    calibrating({ calibrationLines: 2 }),
    calibrating({ calibrationLines: 60, calibrationMode: 'full', whiteTolerance: 0 }),
  ],
  'calibration-cut-short': [
    after((host) => host.set({ calibrate: false }), calibrating({ calibrationLines: 99 })),
  ],
  'calibration-not-started': [after(showPage, ccd({ calibrationLines: 50 }))],
  'calibration-on-page': [
    after(showPage, ccd({ calibrationLines: 255, calibrationMode: 'fine', calibrate: true })),
  ],
  'output-disabled': [set({ outputEnable: false }), set({ txclkDisable: true })],
  'link-swing': [set({ lvdsSwingVolts: 0.25 }, { link: { minimumSwingVolts: 0.3 } })],
  'test-pattern-on': [set({ lvdsPattern: '0x55' }), set({ scrambler: 'full', scramblerSubmode: 1 })],
  'link-setup': [
    set({ txout0Disable: true }),
    set({ cb0Source: 'parity' }),
    set({ lvdsMode: 'flexible', cb4Source: 'red' }),
    set({ scrambler: 'data-key', txout0Disable: true }),
    set({ outputFormat: 'cmos' }),
    set({ outputFormat: 'cmos', dataClockOnSh2: true, clkoutDisable: true }),
  ],
  assumed: [spread({}), set({ sensorMode: 'cis-a', shIntervals: 2 })],
};

/** Codes that only the host, or only other chips, can raise. */
const NOT_THIS_CHIP = [
  'steps-lost',
  'end-stop',
  'page-stretched',
  'seam',
  'colour-fringes',
  'shading-off-strip',
  'shading-on-speck',
  'lines-lost',
  'fault-fired',
  'baseline-not-written',
  'input-protection-on',
  'bias-left-on',
  'timing-mode',
  'dll-setup',
  'power-trim',
  'cfa-setup',
  'loop-lock-up',
  'pattern-setup',
  'page-scaled',
  'pages-ignored',
  // These need several chips, and are tested in ../several.
  'bus-contention',
  'out-of-step',
];

/** The checks on the signal are the same for every chip, and are tested in ../verdict. */
const SIGNAL_CHECKS = [
  'sensor-saturated',
  'white-clipped',
  'black-clipped',
  'black-too-high',
  'no-signal',
  'gain-moves',
  'offset-moves',
];

/** Only a host with real pins can cause these. The tests of `exec` and `sim` have their cases. */
const ON_THE_WIRES = [
  'sclk-too-fast',
  'chip-select',
  'long-frame',
  'setup-hold',
  'pin-timing',
  'unknown-level',
];

describe('diagnostics', () => {
  it('has a case for every code', () => {
    expect(
      Object.keys(catalogue).filter(
        (code) =>
          !(code in CASES) &&
          ![...NOT_THIS_CHIP, ...SIGNAL_CHECKS, ...ON_THE_WIRES, 'expect-failed'].includes(code),
      ),
    ).toEqual([]);
  });

  it.each(
    Object.entries(CASES).flatMap(([code, cases]) => cases.map((make, n) => [code, n + 1, make] as const)),
  )('raises %s (case %i)', async (code, _, make) => {
    const host = await make();
    await host.capture(1);
    expect(raised(host)).toContain(code);
  });

  it.each([set({}), ccd({})])('raises none for the set-ups that those cases start from', async (make) => {
    const host = await make();
    await host.capture(1);
    expect(raised(host)).toEqual([]);
  });

  it.each(Object.keys(chipNamed('lm98722').presets))(
    'finds no mistake in the %s firmware',
    async (preset) => {
      const { host } = await prepareChain(openLocalBoard({ chip: 'lm98722', preset }));
      expect(await host.capture(3)).toHaveLength(3);
      expect(host.diagnostics.filter(({ severity }) => severity === 'error')).toEqual([]);
    },
  );
});
