import { counted, type Diagnostic, diagnostic } from '@scantwin/diagnostics';
import { activeSpan, type PixelWaveform, type Rig } from '@scantwin/sensor';
import { type Fold, MAX_LAG, strongestLag } from './sampling';
import type { SamplingSettings } from './settings';

// A long cable brings each pixel to the chip whole pixels late. That is no mistake if the host's windows allow for it.

/** The whole pixels by which all `folds` are late, if the board's delay or the host's window accounts for them; else 0. */
export function wholePixelsLate(
  { activeWindow }: SamplingSettings,
  rig: Rig,
  { signalStart }: PixelWaveform,
  folds: readonly Fold[],
  pixelClockHz: number,
): number {
  const [late = 0, ...others] = folds.map(strongestLag);
  if (others.some((other) => other !== late) || late > MAX_LAG) return 0;
  const cablePixels = (rig.wiring.outputDelayNs + (rig.wiring.phi1?.delayNs ?? 0)) * 1e-9 * pixelClockHz;
  const isBoards = late > 0 && late <= Math.max(Math.floor(signalStart), Math.round(cablePixels));
  return isBoards || activeWindow?.from === activeSpan(rig.sensor).from + late ? late : 0;
}

/** The windows that a signal `late` pixels late has moved out of. */
export function delayDiagnostics(
  { activeWindow, section }: SamplingSettings,
  rig: Rig,
  late: number,
  readoutPixels: number,
): Diagnostic[] {
  if (late <= 0) return [];
  const lit = activeSpan(rig.sensor);
  const pixels = counted(late, 'pixel');
  const delay = `the signal arrives ${pixels} late, on pixels ${lit.from + late} to ${lit.to + late - 1}`;
  const found: Diagnostic[] = [];
  // A window that crops the image, or has room to spare, is the host's choice.
  if (
    activeWindow &&
    activeWindow.from >= lit.from &&
    activeWindow.from < lit.from + late &&
    activeWindow.to < lit.to + late
  ) {
    const message = `${delay}, and the active window is ${activeWindow.from} to ${activeWindow.to - 1}`;
    const advice = `Move the clamp, black and active windows ${pixels} later than the sensor's own pixels`;
    found.push(diagnostic('sample-timing', message, { section, advice }));
  }
  if (readoutPixels >= lit.to && readoutPixels < lit.to + late) {
    const message = `${delay}, and the readout has only ${readoutPixels}`;
    found.push(diagnostic('line-too-short', message, { advice: 'Lengthen the line' }));
  }
  return found;
}
