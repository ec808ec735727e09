import { expect, it } from '@jest/globals';
import { spreadLagPixels } from '.';

const spread = { width: 0.02, periodPixels: 800 };

it('lags by the running sum of a triangular sweep', () => {
  // The period is 1 % long a quarter of the way round, and 1 % short at three quarters.
  const excess = (pixel) => 0.01 * (2 / Math.PI) * Math.asin(Math.sin((2 * Math.PI * pixel) / 800));
  let lag = 0;
  for (let pixel = 0; pixel < 1200; pixel++) {
    expect(spreadLagPixels(spread, pixel - 30, 30)).toBeCloseTo(lag, 8);
    lag += excess(pixel + 0.5);
  }
});

it('starts the sweep again at the same pixel of every line', () => {
  const restarted = { ...spread, restartPixel: 50 };
  expect(spreadLagPixels(restarted, 12345, 40)).toBe(0);
  expect(spreadLagPixels(restarted, 12345, 250)).toBeCloseTo(1, 9); // ½ × 200 pixels × 1 %
});
