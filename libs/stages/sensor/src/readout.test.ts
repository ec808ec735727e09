import { describe, expect, it } from '@jest/globals';
import { activeVolts, clock, gate, line, millivolts, page, readVolts } from './test-fixture';

const active = (bench) => millivolts(activeVolts(bench));
const readout = (bench, pixels) => millivolts(readVolts(bench)[0][0].slice(0, pixels));
const eachLine = (bench, lines, pixel = 10) => millivolts(readVolts(bench, lines).map(([row]) => row[pixel]));
const all = (value, pixels = 16) => new Array(pixels).fill(value);
const dark = { kind: 'dark' };

describe('exposure', () => {
  it('lights the active pixels only', () => {
    expect(readout({}, 22)).toEqual([0, 0, 0, 0, ...all(1000), 0, 0]);
    expect(active({ scene: dark })).toEqual(all(0));
  });

  it('weighs each colour by the lamp and the responsivity', () => {
    const sensor = { rows: [{ colour: 'grey', lineOffset: 0, responsivity: [1, 2, 4] }] };
    // (1 × 0.5 + 2 × 0.2 + 4 × 0.1) V/(lx·s) × 5000 lx × 100 µs
    expect(active({ sensor, optics: { illuminanceLux: 5000, lampColour: [0.5, 0.2, 0.1] } })).toEqual(
      all(650),
    );
  });

  it('reads out what the line before gathered', () => {
    // Lines of 100 and 150 µs.
    expect(eachLine({ timing: { sequence: [line(), line({}, 142)] } }, 2)).toEqual([1500, 1000]);
  });

  it('gathers on through a line with no transfer pulse', () => {
    // 100 + 50 µs
    expect(eachLine({ timing: { sequence: [line(), line({ SH: gate(0, 0, 0) }, 42)] } }, 2)).toEqual([
      1500, 0,
    ]);
  });

  it('counts only the time for which the lamp is on', () => {
    const timing = { sequence: [line({ LED: { ...clock(0, 2), states: [0, 1, 0] } })] };
    // 4 µs in the SH interval, and ¼ of 92 µs
    expect(active({ timing, wiring: { lampRed: { pin: 'LED' } } })).toEqual(all(270));
  });

  it('gives each lamp its own colour', () => {
    const sensor = { rows: [{ colour: 'grey', lineOffset: 0, responsivity: [1, 0.1, 0.01] }] };
    const timing = { sequence: [line({ G: gate(1, 1, 1), B: gate(0, 0, 0) })] };
    // Red is unwired and so always on, green is on for 8 µs, and blue never.
    expect(active({ sensor, timing, wiring: { lampGreen: { pin: 'G' }, lampBlue: { pin: 'B' } } })).toEqual(
      all(1008),
    );
  });

  it('follows a spread clock', () => {
    // Each line is half a sweep: 100 ± 0.04 × 200 / 8 µs.
    const timing = { spread: { width: 0.04, periodPixels: 200 } };
    expect(eachLine({ timing, start: { scanPixel: 100 } }, 2)).toEqual([1010, 990]);
  });

  it('stops at saturation', () => {
    expect(active({ optics: { illuminanceLux: 3e4 } })).toEqual(all(2000));
  });

  it('gathers dark signal in black and active pixels, and none in dummy ones', () => {
    // 500 V/s × 100 µs
    expect(readout({ sensor: { darkVoltsPerSecond: 500 } }, 5)).toEqual([0, 0, 50, 50, 1050]);
  });
});

describe('the shift register', () => {
  it('leaves charge to the next pixel, in proportion to the way that it has come', () => {
    const scene = page(16, 1, (x) => (x === 2 || x === 12 ? 255 : 0));
    const bench = { scene, sensor: { transferEfficiency: 0.8 } };
    // 20 % over 20 pixels is 1 % a pixel. The lit ones are at places 6 and 16, and their followers at 7 and 17.
    expect(active(bench)).toEqual([0, 0, 940, 70, ...all(0, 8), 840, 170, 0, 0]);
    expect(active({ ...bench, ideal: true }).slice(12, 14)).toEqual([1000, 0]);
  });

  it.each([
    [
      'interleaved',
      [
        [1000, 0, 0, 0, 0, 0, 0, 0],
        [0, 1000, 0, 0, 1000, 0, 0, 0],
      ],
    ],
    [
      'segments',
      [
        [1000, 0, 0, 1000, 0, 0, 0, 0],
        [0, 1000, 0, 0, 0, 0, 0, 0],
      ],
    ],
  ])('shares pixels 0, 3 and 9 between two %s outputs', (tapOrder, expected) => {
    const scene = page(16, 1, (x) => ([0, 3, 9].includes(x) ? 255 : 0));
    const [rows] = readVolts({ scene, sensor: { taps: 2, tapOrder }, wiring: { outputs: ['A', 'B'] } });
    expect(rows.map((row) => millivolts(row.slice(4, 12)))).toEqual(expected);
  });

  it('gives each pixel twice at half the clock rate', () => {
    expect(readout({ sensor: { clocksPerPixel: 2 } }, 42)).toEqual([...all(0, 8), ...all(1000, 32), 0, 0]);
  });

  it('starts late with its clock, and gives nothing without one', () => {
    const late = { ...clock(0, 4, 1), readout: { ...clock(0, 4).readout, lateStart: 2 } };
    expect(readout({ timing: { sequence: [line({ P1: late })] } }, 7)).toEqual([...all(0, 6), 1000]);
    expect(active({ timing: { sequence: [line({ P1: gate(1, 1, 1) })] } })).toEqual(all(0));
  });
});

describe('disturbances', () => {
  it('scale the lamp and the dark signal', () => {
    // 1 V × 0.5 + 50 mV × 4
    expect(
      active({ sensor: { darkVoltsPerSecond: 500 }, disturbance: { lamp: 0.5, darkSignal: 4 } }),
    ).toEqual(all(700));
  });

  it('share a spot between odd and even outputs', () => {
    const disturbance = { spots: [{ pixel: 3, width: 3, light: 0, voltsPerSecond: 0 }] };
    const [rows] = readVolts({ disturbance, sensor: { taps: 2 }, wiring: { outputs: ['A', 'B'] } });
    // Pixel 4 of 0, 2, 4 and 6; pixels 3 and 5 of 1, 3, 5 and 7.
    expect(rows.map((row) => millivolts(row.slice(4, 8)))).toEqual([
      [1000, 1000, 0, 1000],
      [1000, 0, 0, 1000],
    ]);
  });

  it('shade a spot, and add its own dark signal', () => {
    const spots = [{ pixel: 1, width: 2, light: 0.25, voltsPerSecond: 1000 }];
    // 1 V × 0.25 + 1000 V/s × 100 µs
    expect(active({ disturbance: { spots } }).slice(0, 4)).toEqual([1000, 350, 350, 1000]);
  });
});

describe('a perfect source', () => {
  it('steps from black to white at pixel 64', () => {
    expect(readout({ scene: { kind: 'levels', blackVolts: 0.1, whiteVolts: 0.9 } }, 92)).toEqual([
      ...all(100, 64),
      ...all(900, 28),
    ]);
  });

  it('ramps from the first pixel to the last', () => {
    // 0.91 V over 91 steps
    expect(readout({ scene: { kind: 'ramp', fromVolts: 0.1, toVolts: 1.01 } }, 92)).toEqual(
      all(0, 92).map((_, n) => 100 + 10 * n),
    );
  });

  it('starts a sine at its centre, rising', () => {
    // 92 / 23 = 4 pixels a cycle
    expect(
      readout({ scene: { kind: 'sine', centreVolts: 0.5, amplitudeVolts: 0.2, cycles: 23 } }, 5),
    ).toEqual([500, 700, 500, 300, 500]);
  });
});
