import type { Preset } from '../../firmware';
import type { BoardDescription } from '../../hardware';
import type { Values } from '../registers';
import { bringUp, calibrate } from './driver';
import type { Settings } from './sensor-timing';

const preset = (summary: string, choices: Settings, board?: BoardDescription): Preset<Values> => ({
  summary,
  board,
  bringUp: (port) => bringUp(port, choices),
  calibrate,
});

const noCcdClocks = { phi2: null, reset: null, clamp: null };

const cisBoard = (sensor: string, outputs: string[]): BoardDescription => ({
  sensor,
  clock: { hz: 5e6 * outputs.length },
  optics: { fallOff: 0.15 },
  wiring: {
    ...noCcdClocks,
    transfer: { pin: 'SH5' },
    lampRed: { pin: 'SH1' },
    lampGreen: { pin: 'SH2' },
    lampBlue: { pin: 'SH3' },
    outputs,
  },
  inputs: { coupling: 'dc' },
});

const spreading: Settings = {
  pll2LockOverride: true,
  pll2ChargePump: 0,
  pll2Bandwidth: 7,
  spreadWidth: 0.0125,
  spreadSync: true,
  spreadEnable: true,
};

export const presets: Record<string, Preset<Values>> = {
  default: preset('A colour CCD in mode 3, with CDS and LVDS', {}),
  flatbed: preset('The colour CCD on a carriage: a 600 dpi scanner', {}, { carriage: {} }),
  mode1: preset(
    'A grey CCD on one channel',
    {},
    { sensor: 'mono-ccd', clock: { hz: 22.5e6 }, wiring: { outputs: ['G'] } },
  ),
  mode2: preset(
    'A grey CCD with odd and even outputs, on two channels',
    {},
    { sensor: 'mono-ccd-odd-even', wiring: { outputs: ['G', 'B'] } },
  ),
  'sample-hold': preset(
    'The colour CCD without CDS, so its reset noise shows',
    { sampling: 'hold' },
    { optics: { illuminanceLux: 1200 } },
  ),
  cis: preset(
    'A contact sensor with three lamps in turn; gains follow the lamp (CISb)',
    {},
    cisBoard('cis', ['R']),
  ),
  'cis-a': preset(
    'A contact sensor with three outputs; gains follow the output (CISa)',
    { sensorMode: 'cis-a' },
    cisBoard('cis-three-output', ['R', 'G', 'B']),
  ),
  tcd1304: preset(
    "Toshiba's TCD1304DG at 1 MHz",
    {},
    {
      sensor: 'tcd1304',
      clock: { hz: 1e6 },
      optics: { illuminanceLux: 0.85 },
      wiring: { ...noCcdClocks, clearGate: { pin: 'SH3' }, outputs: ['R'] },
    },
  ),
  slave: preset('The host starts each line with SH_R', { master: false }),
  dual: preset(
    'Two chips on a colour CCD: the master takes the even pixels, and its slave the odd ones',
    {},
    {
      chips: [{ ce: 0 }, { ce: 1, trigger: 'SH5' }],
      sensor: { extends: 'colour-ccd', name: 'colour-ccd-odd-even', taps: 2 },
      // A line takes half as long.
      optics: { illuminanceLux: 4300 },
      wiring: { outputs: ['R', '1.R', 'G', '1.G', 'B', '1.B'] },
    },
  ),
  cmos: preset('The 8-bit CMOS bus', { outputFormat: 'cmos', dataClockOnSh2: true }),
  flexible: preset('Two LVDS pairs: 12 data bits, the line marker and parity', {
    lvdsMode: 'flexible',
    txout0Disable: true,
    d2Source: 'cb4',
    d3Source: 'parity',
  }),
  'scramble-prs': preset('The full scrambler, with the serial sequence', {
    scrambler: 'full',
    scramblerSubmode: 0,
  }),
  'scramble-pprs': preset('The full scrambler, with the parallel sequence', {
    scrambler: 'full',
    scramblerSubmode: 2,
  }),
  'scramble-key': preset("The one-bit scrambler, with the sequence's bit as its key, in CB0", {
    scrambler: 'sequence-key',
    scramblerSubmode: 2,
  }),
  'scramble-data': preset('The one-bit scrambler, with the lowest data bit as its key', {
    scrambler: 'data-key',
    scramblerSubmode: 0,
  }),
  spread: preset(
    'A 15 MHz crystal, multiplied by 3 and spread by 1.25 %',
    { ...spreading, pllMode: 'multiply-spread-all', clockMultiplyM: 2 },
    { clock: { hz: 15e6, source: 'crystal' } },
  ),
};
