import type { Disturbance } from '@scantwin/sensor';
import { startOfBoard } from '@scantwin/timing';
import { type ArmedFault, parseFaultText } from './catalogue';
import { disturbWords } from './link-faults';
import { sensorDisturbance } from './sensor-faults';

/** Each begins at line 100. */
export const armed = (...texts: string[]): ArmedFault[] =>
  texts.map((text, serial) => ({ fault: parseFaultText(text), from: 100, serial }));

/** On a sensor of 500 pixels, with lines of 1 ms. */
export const disturbanceAfter = (lines: number, ...texts: string[]): Disturbance =>
  sensorDisturbance(armed(...texts), 1, 500, 1e-3)(100 + lines);

/** One line of words after a fault. Lane A carries each word's low nibble, and lane B its high one. */
export function disturbedWords(text: string, words: readonly number[], line = 0): number[] {
  const lanes = [
    { name: 'A', slots: [3, 2, 1, 0], pins: 1 },
    { name: 'B', slots: [7, 6, 5, 4], pins: 1 },
  ];
  const plane = Uint32Array.from(words);
  disturbWords(armed(text), 1, {
    start: { ...startOfBoard, line },
    lines: [{ intervalPixels: 0, readoutPixels: words.length }],
    format: { inputs: ['A'], wordsPerPixel: 1, streams: [], lanes },
    planes: [plane],
  });
  return [...plane];
}
