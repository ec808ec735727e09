import { expect, it } from '@jest/globals';
import { edgeEvent } from './gpio/uapi';
import { format } from './video/uapi';

it('stamps an edge by the clock that the request chose', () => {
  const secondsOf = (isRealTime) =>
    Number(
      edgeEvent(2, { isRising: true, isRealTime, offset: 0, count: 1, lineCount: 1 }).readBigUInt64LE(),
    ) / 1e9;
  const year2020 = Date.UTC(2020, 0) / 1e3;
  expect(secondsOf(true)).toBeGreaterThan(year2020);
  expect(secondsOf(false)).toBeLessThan(year2020);
});

it("marks a format's extended fields as valid, as a device with V4L2_CAP_EXT_PIX_FORMAT must", () => {
  // `priv` is the eighth word of v4l2_pix_format, which starts at byte 8.
  expect(format({ width: 4, height: 2 }).readUInt32LE(8 + 7 * 4)).toBe(0xfeedcafe);
});
