import { describe, expect, it } from '@jest/globals';
import { levelAt } from '.';
import { clock, drive, gate, line } from './test-fixture';

const withPins = (pins, wiring = {}) => ({ timing: { sequence: [line(pins)] }, wiring });
const findings = (bench) => drive(bench).diagnostics.map(({ code, message }) => `${code}: ${message}`);

describe('the drive', () => {
  it('is accepted at each limit, and through an inverter', () => {
    expect(findings({ sensor: { minTransferNs: 4000 }, timing: { sequence: [line({}, 20)] } })).toEqual([]);
    expect(findings(withPins({ P2: clock(0, 4, 1) }, { phi2: { pin: 'P2', inverted: true } }))).toEqual([]);
    expect(findings(withPins({ P2: clock(5, 7) }))).toEqual([]); // opposite for 6 of 8 points
  });

  const twice = { states: [0, 0, 0], readout: { points: [1, 0, 1, 0], pixelsPerCycle: 1 } };
  it.each([
    [/no-transfer-pulse.*not driven/, { wiring: { transfer: { pin: 'NONE' } } }],
    [/no-transfer-pulse.*never high/, withPins({ SH: gate(0, 0, 0) })],
    [/no-transfer-pulse.*high during the readout/, withPins({ SH: clock(0, 1, 1) })],
    [/high for 4000 ns, and needs 4001/, { sensor: { minTransferNs: 4001 } }],
    // 4000 ns − ln 2 × 1 kΩ × 5 nF
    [
      /high for 534 ns/,
      withPins(
        { SH: { ...gate(0, 1, 0), driverOhms: 1000 } },
        { transfer: { pin: 'SH', loadPicofarads: 5000 } },
      ),
    ],
    [/phi1.*not held high/, withPins({ P1: clock(0, 4) })],
    [/clearGate.*not held low/, withPins({ CG: gate(0, 1, 0) }, { clearGate: { pin: 'CG' } })],
    [/sensor-clock.*does not toggle/, withPins({ P2: gate(0, 0, 0) })],
    [/sensor-clock.*not in opposite phase/, withPins({ P2: clock(5, 6) })],
    [/sensor-clock.*makes 1 cycles a pixel, and the sensor needs 2/, { sensor: { clocksPerPixel: 2 } }],
    [/sensor-reset.*once in each pixel/, withPins({ RS: twice })],
    [/sensor-reset.*reset.*thrown away/, withPins({ RS: clock(3, 5) })],
    [/sensor-reset.*clamp.*thrown away/, withPins({ CP: clock(3, 5) }, { clamp: { pin: 'CP' } })],
    [/line-too-short.*19 pixels, and the sensor has 20/, { timing: { sequence: [line({}, 19)] } }],
    [/sensor-overclocked/, { sensor: { maxPixelRateHz: 0.99e6 } }],
    [
      /lamp-off/,
      withPins(
        { L: gate(0, 0, 0) },
        { lampRed: { pin: 'L' }, lampGreen: { pin: 'L' }, lampBlue: { pin: 'L' } },
      ),
    ],
  ])('is refused with %s', (pattern, bench) => {
    expect(findings(bench)).toEqual([expect.stringMatching(pattern)]);
  });

  it("delays the output by the clock's way in and the signal's way out", () => {
    const wiring = { phi1: { pin: 'P1', delayNs: 10, loadPicofarads: 1000 }, outputDelayNs: 20 };
    const bench = withPins({ P1: { ...clock(0, 4, 1), driverOhms: 100 } }, wiring);
    const { waveform } = drive({
      ...bench,
      sensor: { outputDelayNs: 40, settlingNs: 50, resetFeedThroughVolts: 0.3 },
    }).lines[0];
    // 500 + 10 + ln 2 × 100 Ω × 1 nF + 40 + 20 ns; the reset, from 125 to 250 ns, has only the last two.
    expect(waveform).toMatchObject({
      signalStart: expect.closeTo(0.6393, 4),
      reset: { start: expect.closeTo(0.185, 6), end: expect.closeTo(0.31, 6) },
      timeConstant: expect.closeTo(0.05, 6),
      feedThroughVolts: 0.3,
    });
  });
});

describe('the output within a pixel', () => {
  const waveform = {
    signalStart: 0.5,
    reset: { start: 0.1, end: 0.2 },
    timeConstant: 0.02,
    feedThroughVolts: 0.3,
  };

  it('settles from one pixel to the next with its time constant', () => {
    const { weights } = levelAt({ ...waveform, reset: undefined }, 0.54);
    expect(weights.get(0)).toBeCloseTo(1 - Math.exp(-2), 6);
    expect(weights.get(-1)).toBeCloseTo(Math.exp(-2), 6);
  });

  it('is cleared by the next reset, which feeds through towards black', () => {
    const point = levelAt(waveform, 1.12);
    expect(point.weights.get(0)).toBeCloseTo(Math.exp(-1), 6);
    expect(point.volts).toBeCloseTo(-0.3 * (1 - Math.exp(-1)), 6);
    // The pulse lasts 5 time constants, and has been over for 1.
    expect(levelAt(waveform, 1.22).volts).toBeCloseTo(-0.3 * (1 - Math.exp(-5)) * Math.exp(-1), 6);
    expect([1.05, 1.12].map((time) => levelAt(waveform, time).resetNumber)).toEqual([0, 1]);
  });

  it('has no signal if the charge comes during the reset', () => {
    expect(levelAt({ ...waveform, signalStart: 0.15 }, 0.9).weights.get(0)).toBe(0);
  });
});
