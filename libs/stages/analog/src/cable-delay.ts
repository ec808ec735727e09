import { type Diagnostic, diagnostic } from '@scantwin/diagnostics';
import type { PixelWaveform, Rig } from '@scantwin/sensor';
import { type Fold, strongestLag } from './sampling';
import type { SamplingSettings } from './settings';

// A long cable brings each pixel to the chip whole pixels late. That is no mistake if the host's windows allow for it.

/** As far as the converter follows a late signal. */
const MAX_DELAY_PIXELS = 16;

const litPixelsOf = ({ sensor }: Rig): { from: number; to: number } => {
  const from = sensor.dummyPixels + sensor.blackPixels;
  return { from, to: from + sensor.activePixels / sensor.taps };
};

/** The whole pixels by which all `folds` are late, if the board's delay or the host's window accounts for them; else 0. */
export function wholePixelsLate(
  { activeWindow }: SamplingSettings,
  rig: Rig,
  { signalStart }: PixelWaveform,
  folds: readonly Fold[],
  pixelClockHz: number,
): number {
  const [late = 0, ...others] = folds.map(strongestLag);
  if (others.some((other) => other !== late) || late > MAX_DELAY_PIXELS) return 0;
  const cablePixels = (rig.wiring.outputDelayNs + (rig.wiring.phi1?.delayNs ?? 0)) * 1e-9 * pixelClockHz;
  const isBoards = late > 0 && late <= Math.max(Math.floor(signalStart), Math.round(cablePixels));
  return isBoards || activeWindow?.from === litPixelsOf(rig).from + late ? late : 0;
}

/** The windows that a signal `late` pixels late has moved out of. */
export function delayDiagnostics(
  { activeWindow, section }: SamplingSettings,
  rig: Rig,
  late: number,
  readoutPixels: number,
): Diagnostic[] {
  if (late <= 0) return [];
  const lit = litPixelsOf(rig);
  const pixels = `${late} pixel${late === 1 ? '' : 's'}`;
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
