import { describe, expect, it } from '@jest/globals';
import { mean } from '../observe';
import { running } from './bench';

const CODES = 2 ** 14;

/**
 * Each threshold's error in LSB, by the code-density method: under a ramp, a code's share of the samples is its width.
 * The mean code of a steady level would not do. Noise spreads it over several thresholds, which hides their own errors.
 */
async function thresholdErrors(hz: number, ranges: number): Promise<number[]> {
  const host = await running([[0x25, ranges]], { ideal: false, seed: 2, board: { clock: { hz } } });
  await host.line(50_000);
  await host.input({ kind: 'ramp', fromVolts: -0.05, toVolts: 2.05 });
  const hits = new Uint32Array(CODES);
  for (const { codes } of await host.capture(60)) for (const code of codes.CH1) hits[code]++;
  const widths = [...hits.subarray(1, -1)];
  const perCode = mean(widths);
  let error = 0;
  return widths.map((width) => (error += width / perCode - 1));
}

/** Half the width of the narrowest straight band that holds them all. The width is convex in the slope. */
function fromBestLine(errors: number[]): number {
  const halfWidth = (slope: number): number => {
    const left = errors.map((error, code) => error - (slope * code) / CODES);
    return (Math.max(...left) - Math.min(...left)) / 2;
  };
  let [low, high] = [-50, 50];
  while (high - low > 0.01) {
    const third = (high - low) / 3;
    if (halfWidth(low + third) < halfWidth(high - third)) high -= third;
    else low += third;
  }
  return halfWidth(low);
}

describe("the LM98640's INL", () => {
  // A third harmonic of n LSB needs a curve that is n LSB from its best line, and half the DNL of 0.78 comes on top.
  // At 5 and 25 MHz that is more than the table's typical INL of 1.7 and 2.4, so no curve can give both figures there.
  it.each([
    { mhz: 5, ranges: 0x50, thdDb: -71.4, limit: 4.38 },
    { mhz: 15, ranges: 0x12, thdDb: -75.1, limit: 3.45, typical: 1.9 },
    { mhz: 25, ranges: 0x02, thdDb: -68.9, limit: 5.4 },
    { mhz: 40, ranges: 0x02, thdDb: -62, limit: 7.34, typical: 6 },
  ])(
    "at $mhz MHz is what the table's THD and DNL add up to",
    async ({ mhz, ranges, thdDb, limit, typical }) => {
      const inl = fromBestLine(await thresholdErrors(mhz * 1e6, ranges));
      expect(Math.abs(inl / (8192 * 10 ** (thdDb / 20) + 0.39) - 1)).toBeLessThan(0.08);
      expect(inl).toBeLessThan(limit);
      if (typical) expect(Math.abs(inl / typical - 1)).toBeLessThan(0.1);
    },
  );
});
