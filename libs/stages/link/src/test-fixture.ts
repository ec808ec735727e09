import { workspace } from '@scantwin/kernels';
import { startOfBoard } from '@scantwin/timing';
import { encodeBlock, type WordBlock } from './encode';
import { HIGH, type LinkFormat, LOW } from './format';
import type { LinkSettings } from './settings';

/** Two 8-bit inputs take turns, a nibble on each data lane. Bits 8 and 9 are control bits. */
export const format = (changes: Partial<LinkFormat> = {}): LinkFormat => ({
  inputs: ['A', 'B'],
  wordsPerPixel: 2,
  streams: [{ rows: [0, 1], lowBit: 0, mask: 0xff }],
  lanes: [
    { name: 'LOW', slots: [3, 2, 1, 0], pins: 1 },
    { name: 'HIGH', slots: [7, 6, 5, 4], pins: 1 },
    { name: 'TAGS', slots: [9, 8], pins: 1 },
    { name: 'CLOCK', slots: [HIGH, HIGH, LOW, LOW], pins: 1 },
  ],
  ...changes,
});

/** A pixel of SH interval, and three of readout. */
export const ROWS = [
  [0x00, 0x12, 0x34, 0x56],
  [0x00, 0xab, 0xcd, 0xef],
];

/** Sends `ROWS` in each line. */
export function send(changes: Partial<LinkSettings> = {}, lineCount = 1): WordBlock {
  const line = { intervalPixels: 1, readoutPixels: 3, statePixels: [1], pins: {} };
  const lines = Array.from({ length: lineCount }, () => line);
  const codes = {
    start: startOfBoard,
    lines,
    channels: 2,
    values: Uint16Array.from(lines.flatMap(() => ROWS.flat())),
  };
  return encodeBlock(
    { format: format(), latencyWords: 0, ...changes },
    { pixelClockHz: 1e6, sequence: [line] },
    codes,
    workspace(),
  );
}
