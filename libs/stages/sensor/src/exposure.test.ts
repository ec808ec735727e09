import { describe, expect, it } from '@jest/globals';
import { windowSteps } from '@scantwin/timing';
import { activeVolts, clock, drive, gate, line, millivolts, page, readVolts } from './test-fixture';

const eachLine = (bench, lines) => millivolts(readVolts(bench, lines).map(([row]) => row[10]));
const findings = (bench) =>
  drive(bench).diagnostics.map(({ severity, code, message }) => `${severity} ${code}: ${message}`);
const light = (kind, seconds) => ({ fromSeconds: 0, seconds, view: { kind }, pageLine: 0, lamps: [1, 1, 1] });
const charged = (...gathering) => ({ atSeconds: 1, gathering, emptied: [] });
const withPins = (pins, wiring = {}, sensor = {}) => ({ timing: { sequence: [line(pins)] }, wiring, sensor });

describe('a line', () => {
  it('holds all the light since the transfer before it', () => {
    // 10 mV/µs on white, and 0.1 mV/µs of dark signal: (30 + 20) × 10 + 1050 × 0.1
    const charge = charged(light('white', 30e-6), light('dark', 1e-3), light('white', 20e-6));
    expect(eachLine({ charge, sensor: { darkVoltsPerSecond: 100 } }, 2)).toEqual([605, 1010]);
  });

  it('leaves lag, of which each pulse clears half', () => {
    // The well holds 2 V, however long the pause. It keeps 200 mV.
    const bench = { charge: charged(light('white', 1)), scene: { kind: 'dark' }, sensor: { lagShare: 0.1 } };
    expect(eachLine(bench, 4)).toEqual([1800, 100, 50, 25]);
    expect(eachLine({ ...bench, ideal: true }, 2)).toEqual([2000, 0]);
    expect(eachLine({ sensor: { lagShare: 0.1 } }, 2)).toEqual([1000, 1000]);
  });
});

describe('a sensor with a clear gate', () => {
  const icg = (on = 0, off = 92) => ({ states: [0, 0, 0], readout: windowSteps(on, off) });
  const shutter = (on, off) => ({ states: [0, 1, 0], readout: windowSteps(on, off) });
  const bench = (pins, sensor = {}) => withPins({ CG: icg(), ...pins }, { clearGate: { pin: 'CG' } }, sensor);

  it('is exposed from the end of a shutter pulse to the end of the transfer pulse', () => {
    // 92 − 62 µs of the readout, and 6 µs of the SH interval
    expect(eachLine(bench({ SH: shutter(60, 62) }), 2)).toEqual([360, 360]);
    expect(findings(bench({ SH: shutter(60, 62) }))).toEqual([]);
  });

  it('is not emptied by a shutter pulse that is too short', () => {
    const short = bench({ SH: shutter(60, 62) }, { minTransferNs: 3000 });
    expect(eachLine(short, 1)).toEqual([1000]);
    expect(findings(short)).toEqual([expect.stringMatching(/^warning.*2000 ns.*shutter/)]);
  });

  it('is read out while the gate is high', () => {
    const lit = (pins) =>
      millivolts(readVolts(bench(pins))[0][0]).flatMap((mv, pixel) => (mv ? [pixel] : []));
    expect(lit({ CG: icg(5) })[0]).toBe(9);
    expect(lit({ CG: icg(0, 7) })).toEqual([4, 5, 6]);
    expect(findings(bench({ CG: icg(0, 7) }))).toEqual([expect.stringMatching(/^error line-too-short/)]);
    expect(lit({ CG: icg(0, 0) })).toEqual([]);
    expect(findings(bench({ CG: icg(0, 0) }))).toEqual([expect.stringMatching(/^error.*never rises/)]);
  });

  it.each([
    [/falls 2000 ns before.*at most 1999/, { maxClearLeadNs: 1999 }],
    [/falls 2000 ns before.*at least 2001/, { minClearLeadNs: 2001 }],
    [/rises 2000 ns after.*at least 2001/, { minClearTrailNs: 2001 }],
  ])('only warns that the gate %s', (pattern, sensor) => {
    expect(findings(bench({}, sensor))).toEqual([expect.stringMatching(pattern)]);
    expect(drive(bench({}, sensor)).diagnostics[0].severity).toBe('warning');
    expect(eachLine(bench({}, sensor), 1)).toEqual([1000]);
  });
});

describe('wrong clocking', () => {
  const scene = page(16, 1, (x) => (x === 2 ? 255 : 0));
  const picture = (bench) => millivolts(activeVolts({ ...bench, scene })).slice(0, 5);

  it('is not found at the limits', () => {
    const sensor = { transferGuardNs: 2000, minShiftNs: 500, minResetNs: 125 };
    expect(findings({ sensor })).toEqual([]);
    expect(picture({ sensor })).toEqual([0, 0, 1000, 0, 0]);
  });

  it.each([
    [/phi1.*2000 ns before the transfer pulse/, { sensor: { transferGuardNs: 2001 } }],
    [/phi1.*2500 ns after the transfer pulse/, { sensor: { transferGuardNs: 2501 } }],
    [/phi1.*high for 500.0 ns/, { sensor: { minShiftNs: 501 } }],
    [/phi1.*low for 125.0 ns/, withPins({ P1: clock(0, 7, 1) }, { phi2: undefined }, { minShiftNs: 126 })],
    [/reset.*high for 125.0 ns/, { sensor: { minResetNs: 126 } }],
  ])('gives no picture with %s', (pattern, bench) => {
    expect(findings(bench)).toEqual([expect.stringMatching(pattern)]);
    expect(picture(bench)).toEqual([0, 0, 0, 0, 0]);
  });

  it('mixes neighbours if both phases are high in the transfer', () => {
    const bench = withPins({ P2: clock(4, 8, 1) });
    expect(drive(bench).blurs).toMatchObject([{ code: 'sensor-clock', severity: 'error' }]);
    expect(picture(bench)).toEqual([0, 0, 500, 500, 0]);
  });

  it('brings the pixels early after a shift in the SH interval', () => {
    const bench = withPins({ P1: { ...clock(0, 4), states: [1, 1, 0] } });
    expect(findings(bench)).toEqual([expect.stringMatching(/^error.*falls once in the SH interval/)]);
    expect(picture(bench)).toEqual([0, 1000, 0, 0, 0]);
  });

  it('is not judged on a transfer gate that the board drives', () => {
    const bench = withPins({ SH: gate(0, 0, 0) }, { transfer: { pin: 'board' } });
    expect(findings(bench)).toEqual([]);
    expect(picture(bench)).toEqual([0, 0, 1000, 0, 0]);
  });
});

describe('a lamp that is never lit', () => {
  const wiring = { lampRed: { pin: 'R' }, lampGreen: { pin: 'G' }, lampBlue: { pin: 'B' } };
  const sensor = { rows: [{ colour: 'grey', lineOffset: 0, responsivity: [1, 1, 1] }] };
  const on = gate(1, 1, 1);
  const lamps = (...sequence) =>
    findings({ sensor, wiring, timing: { sequence: sequence.map((pins) => line(pins)) } });

  it('is an error when the lamps take turns, and a warning in a grey scan', () => {
    expect(lamps({ R: on }, { G: on }, {})).toEqual([expect.stringMatching(/^error lamp-off: lampBlue/)]);
    expect(lamps({ R: on, G: on })).toEqual([expect.stringMatching(/^warning lamp-off: lampBlue/)]);
  });
});

it('lights the black pixels that lie beyond the shield', () => {
  expect(millivolts(readVolts({ sensor: { unshieldedPixels: 1 } })[0][0].slice(0, 5))).toEqual([
    0, 0, 0, 1000, 1000,
  ]);
});
