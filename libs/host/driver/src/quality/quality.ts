import type { BoardFile } from '@scantwin/board-file';
import type { ScanReport } from '../scan';

/** Along a row, and down the page. */
export interface AlongAxes {
  readonly x: number;
  readonly y: number;
}

/** The figures that are measured on the dark and white references. */
export interface ReferenceQuality {
  /** White above dark, over white's noise from line to line. 0 if there is no signal, or all of it clips. */
  readonly snrDb: number;
  readonly darkNoiseLsbRms: number;
  /** How white varies along the line, as a share of its mean: before shading correction, and after. */
  readonly nonUniformityRms: number;
  readonly residualNonUniformityRms: number;
}

/** Only on the test chart, and only where the picture shows the part that is measured. */
export interface ChartQuality {
  /** Where the contrast has halved: before the driver undoes the lens's blur, and in the picture. */
  readonly mtf50CyclesPerPixel?: AlongAxes;
  readonly sharpenedMtf50CyclesPerPixel?: AlongAxes;
  /** The distance between the two colours that lie farthest apart. */
  readonly misregistrationPixels?: AlongAxes;
  /** CIE 1976 ΔE*ab over the colour patches. */
  readonly colourErrorDeltaE?: { readonly mean: number; readonly max: number };
}

export interface Quality extends ReferenceQuality, ChartQuality {
  /** The scan's PSNR against the page, over 8-bit sRGB. */
  readonly psnrDb: number;
  /** The share of the page's active pixels that are at either end of the ADC's range, or saturate the sensor. */
  readonly clippedShare: number;
  readonly saturatedShare: number;
}

/** How long a line and the page take, in board time. Both are 0 if the chip makes no lines. */
export interface ScanTiming {
  readonly lineSeconds: number;
  readonly pageSeconds: number;
}

/** What `report.json` holds. One from release 0.1.0 is a plain `ScanReport`. */
export interface MeasuredReport extends ScanReport {
  readonly quality: Quality;
  readonly timing: ScanTiming;
  /** A board file that inherits nothing, with the clock that the chip had. */
  readonly board: BoardFile;
  /** The fields that were written after calibration, with their codes. */
  readonly set: Readonly<Record<string, number>>;
}

/** Stands for no error at all, as JSON has no infinity. */
const MAX_DB = 100;

export const decibels = (signalPower: number, noisePower: number): number =>
  signalPower > 0 ? Math.min(10 * Math.log10(signalPower / noisePower), MAX_DB) : 0;
