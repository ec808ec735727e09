import { describe, expect, it } from '@jest/globals';
import type { BoardDescription } from '@scantwin/chips';
import { type FieldSetup, inertFields, unmodelledFields } from '../every-field';
import { range } from '../observe';
import {
  allColours,
  CCD_TIMING,
  type Fields,
  highBetween,
  levels,
  type Lm98722,
  SHORT_LINE,
  shortCcd,
  type Values,
} from './bench';

type Setup = FieldSetup<Values>;

const GENERATORS = ['phiA', 'phiB', 'phiC', 'rs', 'cp'];
const SH_PINS = range(5, 1).map((n) => `sh${n}`);
const PINS = ['phiA1', 'phiA2', 'phiB1', 'phiB2', 'phiC1', 'phiC2', 'rs', 'cp', ...SH_PINS];
const forEach = (names: unknown[], suffix: string, value: unknown): Fields =>
  Object.fromEntries(names.map((name) => [`${name}${suffix}`, value]));
const lock = (host: Lm98722) => host.set({ lock: true });

/** The field is changed while the chip is stopped, and a perfect source feeds it. */
const generated = (
  name: string,
  suits: RegExp | undefined,
  fields: Fields,
  rest: Partial<Setup> = {},
): Setup => ({
  name,
  suits,
  async prepare(host) {
    await levels(host, 0.1, 1);
    await host.set({ ...SHORT_LINE, ...fields });
  },
  start: lock,
  ...rest,
});

const withCcd = (name: string, suits: RegExp, fields: Fields, board?: BoardDescription): Setup => ({
  name,
  suits,
  board: { ideal: true, board: shortCcd(board) },
  prepare: (host) => host.set({ ...CCD_TIMING, ...allColours({ EvenDac: 0x3ff }), ...fields }),
  start: lock,
});

const asSlave = async (host: Lm98722) => {
  await lock(host);
  await host.line(400);
};

const PINS_ON: Fields = {
  ...forEach(PINS, 'Active', true),
  ...forEach(GENERATORS, 'Pattern', highBetween(0, 20)),
  ...forEach(SH_PINS, 'On', 1),
  ...forEach(SH_PINS, 'Off', 3),
  lineLength: 6,
};
const STATES = forEach(
  range(31).map((state) => `state${state}`),
  'Length',
  1,
);
const SPREAD: Fields = { pllMode: 'multiply-spread-output', spreadEnable: true };
const onPhase = (pair: 'B' | 'C'): [Fields, BoardDescription] => [
  {
    ...forEach([`phi${pair}1`, `phi${pair}2`], 'Active', true),
    ...forEach([`state0Phi${pair}1`, `state0Phi${pair}2`, `phi${pair}2Inverted`], '', true),
    [`phi${pair}Pattern`]: highBetween(0, 21),
  },
  { wiring: { phi1: { pin: `PHI${pair}1`, loadPicofarads: 150 }, phi2: { pin: `PHI${pair}2` } } },
];

const SETUPS: Setup[] = [
  generated(
    'SH states',
    /^state/,
    { ...forEach(PINS, 'Active', true), ...STATES, lineLength: 1 },
    { lines: 1 },
  ),
  generated('timing pins', /^(phi|rs|cp|sh)/, {
    ...PINS_ON,
    shIntervals: 4,
    ...forEach(['state7', 'state15', 'state23'], 'Length', 2),
  }),
  generated('stopped', /Unlocked$|^lock$/, PINS_ON, { start: undefined }),
  generated('even and odd pixels', /Odd|Even/, { ...allColours({ OddDac: 600 }), evenOdd: true }),
  generated('gains', /Gain|Pga/, { dualGain: true, separateCdsGains: true, redCdsGain: 2, redHighPga: 150 }),
  generated('flexible words', /Source$/, { lvdsMode: 'flexible' }),
  generated('scrambler', /^scrambler/, { scrambler: 'full' }),
  generated('counter', /^countRate|^patternRestart/, { afePattern: 'count' }),
  generated('CMOS', /^clkout|^dataClock/, { outputFormat: 'cmos', dataClockOnSh2: true }),
  generated('two CIS colours', /^cis|^sensorMode|^colourSelect/, {
    channels: 1,
    sensorMode: 'cis-b',
    shIntervals: 2,
    greenPga: 150,
  }),
  generated('trigger monitor', /^monitorTrigger/, { sh2Active: true, sh2Monitor: 'blue-sample' }),
  generated('long cable', /Swing/, {}, { board: { board: { link: { minimumSwingVolts: 0.32 } } } }),
  generated(
    'calibration',
    /^(calibrat|black|white|adac|ddac)/,
    { calibrate: true, calibrationLines: 40, calibrationMode: 'full' },
    { lines: 45 },
  ),
  generated(
    'offset DAC at its end',
    /^ddac/,
    { calibrate: true, calibrationLines: 4, redEvenDac: 0 },
    {
      async start(host) {
        await levels(host, 0.73);
        await lock(host);
      },
    },
  ),
  generated(
    'white window that is half black',
    /^whitePixels/,
    { calibrate: true, calibrationLines: 20, calibrationMode: 'full', activeStart: 48, activeEnd: 79 },
    { lines: 20 },
  ),
  generated('PLL range', /^pll(Range|AutoRange|1Lock)/, { pllAutoRange: false, pllRange: 0 }),
  generated('spread, loaded afterwards', /^spread(?!Load)|^pll|^clock/, SPREAD, {
    start: (host) => host.set({ spreadLoad: true, lock: true }),
  }),
  generated('spread, with a change not yet loaded', /^spreadLoad/, SPREAD, {
    async prepare(host) {
      await host.set({ ...SHORT_LINE, ...SPREAD });
      await host.set({ spreadGain: 2 });
    },
  }),
  generated(
    'slave, spread',
    /Trigger$|Holdoff|^trigger|^fifo/,
    { ...SPREAD, master: false, spreadResetAtTrigger: true },
    { start: asSlave, lines: 12 },
  ),
  generated(
    'slave, crystal',
    /^triggerClock/,
    { master: false, crystal: true },
    { start: asSlave, board: { board: { clock: { source: 'crystal' } } } },
  ),
  withCcd(
    'CDS',
    /Clamp(Start|Stop)|Sample|^(pixelPhase|polarity|sampling)/,
    { ...allColours({ ClampStart: 12, ClampStop: 14 }) },
    { sensor: { settlingNs: 10 } },
  ),
  withCcd('sample and hold', /^(vclp|bias|bitClamp|autoClamp|clamp|sourceF)/, { sampling: 'hold' }),
  // Each load is so large that the sensor works, or samples differently, only with the stronger drive.
  withCcd('PHIA loaded', /^phiADrive/, {}, { wiring: { phi1: { pin: 'PHIA1', loadPicofarads: 150 } } }),
  withCcd('PHIB loaded', /^phiBDrive/, ...onPhase('B')),
  withCcd('PHIC loaded', /^phiCDrive/, ...onPhase('C')),
  withCcd('RS loaded', /^rsDrive/, {}, { wiring: { reset: { pin: 'RS', loadPicofarads: 250 } } }),
  withCcd('CP loaded', /^cpDrive/, {}, { wiring: { clamp: { pin: 'CP', loadPicofarads: 210 } } }),
  withCcd('SH loaded', /^shDrive/, {}, { wiring: { transfer: { pin: 'SH1', loadPicofarads: 10_000 } } }),
  generated('plain', undefined, {}),
  generated(
    'in the middle of a scan',
    undefined,
    {},
    {
      async prepare(host) {
        await levels(host, 0.1, 1);
        await host.set(SHORT_LINE);
        await lock(host);
        await host.skip(2);
      },
    },
  ),
];

describe('every field', () => {
  it('has an effect that a host can observe, unless the table says that it has none', async () => {
    expect(await inertFields('lm98722', SETUPS)).toEqual(unmodelledFields('lm98722'));
  });

  it("is modelled, but for the PLLs' loop dynamics and a FIFO reset that a start repeats", () => {
    expect(unmodelledFields('lm98722')).toEqual([
      'pll1ChargePump',
      'pll1Bandwidth',
      'pll2ChargePump',
      'pll2Bandwidth',
      'fifoReset',
    ]);
  });

  it('is not let off by its own read-back, or by a diagnostic', async () => {
    // Without dual gain the high-gain code does nothing, and with the PLLs off M earns only a diagnostic.
    const inert = await inertFields('lm98722', [
      generated('plain', /^(redPga|redHighPga|clockMultiplyM)$/, {}),
    ]);
    expect(inert).toEqual(expect.arrayContaining(['redHighPga', 'clockMultiplyM']));
    expect(inert).not.toContain('redPga');
  });

  it('is not let off by a set-up that never repeats', async () => {
    let volts = 0;
    const drifting = generated(
      'drifting',
      /^redHighPga$/,
      {},
      {
        async start(host) {
          await levels(host, (volts += 0.1));
          await lock(host);
        },
      },
    );
    await expect(inertFields('lm98722', [drifting])).rejects.toThrow('does not repeat');
  });
});
