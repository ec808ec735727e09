import type { LineProgram, TimingSettings } from './program';

/** An SH interval of 2 + 5 + 3 = 10 pixels, and then the readout. */
export const line = (readoutPixels = 90): LineProgram => ({
  intervalPixels: 10,
  statePixels: [2, 5, 3],
  readoutPixels,
  pins: {},
});

/** Lines of 100, 200 and 300 pixels in turn, at 1 µs a pixel. */
export const timing = (changes: Partial<TimingSettings> = {}): TimingSettings => ({
  pixelClockHz: 1e6,
  sequence: [line(90), line(190), line(290)],
  ...changes,
});
