import { describe, expect, it } from '@jest/globals';
import { CHART } from '@scantwin/images';
import { ChartMeter } from './chart-meter';
import { PerfectPicture } from './perfect-picture';

const { abs, floor, round, SQRT2 } = Math;
const SCALE = 1 / 4;
const shape = { width: CHART.width * SCALE, height: 350, channels: 3, bitsPerChannel: 8 };
const toSrgb = (light) => round(255 * (1.055 * light ** (1 / 2.4) - 0.055));

/** The normal distribution's integral, from Abramowitz and Stegun, 7.1.27. */
function normal(z) {
  const x = abs(z) / SQRT2;
  const tail = 0.5 / (1 + 0.278393 * x + 0.230389 * x ** 2 + 0.000972 * x ** 3 + 0.078108 * x ** 4) ** 4;
  return z > 0 ? 1 - tail : tail;
}

/** The slanted square under a Gaussian blur of so many pixels along each axis, with red moved; a flat colour beside it. */
function rowOf(y, { sigma = [0.3, 0.3], redShift = [0, 0], patch = [119, 119, 119] }) {
  const [cos, sin] = [Math.cos, Math.sin].map((of) => of((5 * Math.PI) / 180));
  return new Uint8Array(3 * shape.width).map((_, n) => {
    if (n < 3 * 830 || n > 3 * 1010) return patch[n % 3];
    const [shiftX, shiftY] = n % 3 === 0 ? redShift : [0, 0];
    const dx = floor(n / 3) + 0.5 - shiftX - 3680 * SCALE;
    const dy = y + 0.5 - shiftY - 830 * SCALE;
    const inside = (distance, axis) => normal((220 * SCALE - abs(distance)) / sigma[axis]);
    return toSrgb(0.58 - 0.5 * inside(dx * cos + dy * sin, 0) * inside(dy * cos - dx * sin, 1));
  });
}

function measure(scanned) {
  const meter = new ChartMeter(shape, shape.width, { left: 0, top: 0, pitch: 1 }, 0);
  for (let y = 100; y < shape.height; y++) meter.add(y, rowOf(y, scanned), rowOf(y, {}));
  return meter.quality();
}

describe('the figures of the test chart', () => {
  it('gives a Gaussian blur its MTF50, along each axis', () => {
    // exp(−2π²σ²f²) × sin(πf) / πf is a half at f = 0.180 for σ = 1, and at 0.0927 for σ = 2.
    const { x, y } = measure({ sigma: [1, 2].map((sigma) => Math.hypot(sigma, 0.3)) }).mtf50CyclesPerPixel;
    expect(Math.abs(x / 0.18 - 1)).toBeLessThan(0.02);
    expect(Math.abs(y / 0.0927 - 1)).toBeLessThan(0.02);
  });

  it('finds how far a colour has moved, and how far the patches are off', () => {
    const quality = measure({ redShift: [0.4, -1.5], patch: [255, 0, 0] });
    expect(quality.misregistrationPixels).toEqual({
      x: expect.closeTo(0.4, 1.5),
      y: expect.closeTo(1.5, 1.5),
    });
    // sRGB's red is L*a*b* 53.2, 80.1, 67.2, and grey 119 is 50.0, 0, 0.
    expect(quality.colourErrorDeltaE.mean).toBeCloseTo(104.6, 0.7);
  });
});

it('compares a picture at another resolution with the mean light of the page under each pixel', () => {
  // Black in column 2 alone. From column 1 in steps of 2: half black; white and the lid.
  const page = { width: 4, height: 4, bitsPerChannel: 8, readRow: (_, into) => into.fill(255).fill(0, 6, 9) };
  const perfect = new PerfectPicture(page, { width: 2, channels: 1 }, { left: 1, top: 1, pitch: 2 });
  // The second row is half over the lid.
  expect([[...perfect.row(0)], [...perfect.row(1)]]).toEqual([
    [toSrgb(0.5), 255],
    [toSrgb(0.75), 255],
  ]);
});
