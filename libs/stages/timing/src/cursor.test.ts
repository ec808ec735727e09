import { expect, it } from '@jest/globals';
import {
  advance,
  blockSamples,
  lineSlots,
  linesBeginningWithin,
  linesOf,
  secondsBetween,
  startOfBoard,
} from '.';
import { timing } from './test-fixture';

const second = { line: 50, scanLine: 1, scanPixel: 100, pageLine: 7 };

it('advances from the middle of a sequence', () => {
  // 100 + (200 + 300 + 100) + 200 + 300
  expect(advance(timing(), second, 5)).toEqual({ line: 55, scanLine: 6, scanPixel: 1200, pageLine: 12 });
});

it('gives each line its program and its first pixel', () => {
  const slots = lineSlots(timing(), second, 3);
  expect(slots.map((slot) => [slot.indexInSequence, slot.scanPixel, slot.program.readoutPixels])).toEqual([
    [1, 100, 190],
    [2, 300, 290],
    [0, 600, 90],
  ]);
});

// Lines begin at 0, 100, 300, 600 and 700 µs.
it.each([
  [0, 0],
  [1, 1],
  [100, 1],
  [101, 2],
  [600, 3],
  [601, 4],
  [6000, 30],
])('begins in %d µs %d lines', (microseconds, lines) => {
  expect(linesBeginningWithin(timing(), startOfBoard, microseconds * 1e-6)).toBe(lines);
});

it('counts the lag of a spread clock in the time between lines', () => {
  const spread = timing({ spread: { width: 0.02, periodPixels: 800 } });
  // The lag at mid-cycle is 0.02 × 800 / 8 = 2 pixels, and is made up in the second half.
  expect(secondsBetween(timing(), 0, 400)).toBeCloseTo(400e-6, 12);
  expect(secondsBetween(spread, 0, 400)).toBeCloseTo(402e-6, 12);
  expect(secondsBetween(spread, 400, 800)).toBeCloseTo(398e-6, 12);
});

it('lays a block out line by line, and within a line channel by channel', () => {
  const lines = [
    { intervalPixels: 1, readoutPixels: 2 },
    { intervalPixels: 0, readoutPixels: 1 },
  ];
  expect(blockSamples(lines, 2)).toBe(8); // 2 × (3 + 1)
  const block = { start: startOfBoard, lines, channels: 2, values: Uint16Array.of(0, 1, 2, 3, 4, 5, 6, 7) };
  expect(linesOf(block).map(({ rows }) => rows.map((row) => row.join('')))).toEqual([
    ['012', '345'],
    ['6', '7'],
  ]);
});
