import { expect, it } from '@jest/globals';
import { measureLine } from '.';
import { windows } from './test-fixture';

const codes = Uint16Array.of(900, 10, 20, 30, 60, 100, 0, 800);

it("averages the black window's even and odd pixels, by their place in the line", () => {
  const black = (fromPixel, pixels) => measureLine({ black: { fromPixel, pixels } }, [codes])[0];
  expect(black(1, 4)).toEqual({ evenBlack: 40, oddBlack: 20, whitePeak: 0 }); // (20 + 60) / 2, (10 + 30) / 2
  expect(black(7, 4)).toEqual({ evenBlack: 0, oddBlack: 800, whitePeak: 0 });
});

it.each([
  [1, 1, 100],
  [2, 1, 80], // (60 + 100) / 2
  [2, 2, 50], // of (10, 20), (30, 60) and (100, 0)
  [8, 1, 0], // longer than the window
])('finds the peak of means of %d pixels, taken every %d', (averaged, stepPixels, peak) => {
  const white = { fromPixel: 1, toPixel: 7, averaged, stepPixels };
  expect(measureLine({ ...windows, white }, [codes])[0].whitePeak).toBe(peak);
});
