import { periodPixels } from './line-shape';
import type { LineProgram, TimingSettings } from './program';
import { spreadLagPixels } from './spread';

/** The timing generator's whole state: where the next line stands. */
export interface Cursor {
  /** Lines since the board was opened. Noise depends on it. */
  readonly line: number;
  /** Lines and pixels since the chip was last started. */
  readonly scanLine: number;
  readonly scanPixel: number;
  /** Lines since the page was put in. */
  readonly pageLine: number;
}

export const startOfBoard: Cursor = { line: 0, scanLine: 0, scanPixel: 0, pageLine: 0 };

export interface LineSlot extends Cursor {
  readonly indexInSequence: number;
  readonly program: LineProgram;
}

const sequencePixels = ({ sequence }: TimingSettings): number =>
  sequence.reduce((sum, line) => sum + periodPixels(line), 0);

/** The mean period of the lines. */
export const meanLineSeconds = (timing: TimingSettings): number =>
  sequencePixels(timing) / timing.sequence.length / timing.pixelClockHz;

export function advance(timing: TimingSettings, cursor: Cursor, lines: number): Cursor {
  const { sequence } = timing;
  let pixels = Math.floor(lines / sequence.length) * sequencePixels(timing);
  for (let n = 0; n < lines % sequence.length; n++) {
    pixels += periodPixels(sequence[(cursor.scanLine + n) % sequence.length]);
  }
  return {
    line: cursor.line + lines,
    scanLine: cursor.scanLine + lines,
    scanPixel: cursor.scanPixel + pixels,
    pageLine: cursor.pageLine + lines,
  };
}

export function lineSlots(timing: TimingSettings, start: Cursor, count: number): LineSlot[] {
  return Array.from({ length: count }, (_, n) => {
    const { line, scanLine, scanPixel, pageLine } = advance(timing, start, n);
    const indexInSequence = scanLine % timing.sequence.length;
    return {
      line,
      scanLine,
      scanPixel,
      pageLine,
      indexInSequence,
      program: timing.sequence[indexInSequence],
    };
  });
}

/** The time from the start of one line to the start of another, on a clock that may be spread. */
export function secondsBetween(timing: TimingSettings, fromScanPixel: number, toScanPixel: number): number {
  const lag = (pixel: number): number => (timing.spread ? spreadLagPixels(timing.spread, pixel, 0) : 0);
  return (toScanPixel - fromScanPixel + lag(toScanPixel) - lag(fromScanPixel)) / timing.pixelClockHz;
}

/** How many lines, from `cursor` on, begin before `seconds` have passed. */
export function linesBeginningWithin(timing: TimingSettings, cursor: Cursor, seconds: number): number {
  // A wait of exactly n periods gives n lines, whichever way its seconds were rounded.
  const pixels = seconds * timing.pixelClockHz - 1e-3;
  let lines = Math.max(0, Math.floor(pixels / sequencePixels(timing))) * timing.sequence.length;
  while (advance(timing, cursor, lines).scanPixel - cursor.scanPixel < pixels) lines++;
  return lines;
}
