import type { MeasuredReport } from './quality';

export type Measures = Pick<MeasuredReport, 'quality' | 'timing'>;

/** One number of a report, as people read it. */
export interface Figure {
  /** The figure's key in `quality` or `timing`. */
  readonly key: string;
  readonly name: string;
  readonly unit: string;
  readonly digits: number;
  readonly meaning: string;
}

/** How many of each unit make one of what the report holds. */
const SCALES: Readonly<Record<string, number | undefined>> = { '%': 100, µs: 1e6, ms: 1e3 };

const figure = (key: string, name: string, unit: string, digits: number, meaning: string): Figure => ({
  key,
  name,
  unit,
  digits,
  meaning,
});

const alongAxes = (key: string, name: string, unit: string, meaning: string): Figure[] => [
  figure(`${key}.x`, `${name} along the line`, unit, 2, meaning),
  figure(`${key}.y`, `${name} down the page`, unit, 2, meaning),
];

// prettier-ignore
export const FIGURES: readonly Figure[] = [
  figure('psnrDb', 'PSNR', 'dB', 1, 'Peak signal-to-noise ratio of the picture against the page; 100 is no difference'),
  figure('snrDb', 'SNR', 'dB', 1, 'White above dark, over the noise of white'),
  figure('darkNoiseLsbRms', 'Dark noise', 'LSB rms', 2, 'From line to line, with the lamp off'),
  figure('nonUniformityRms', 'Non-uniformity', '% rms', 2, 'How white varies along the line, before shading correction'),
  figure('residualNonUniformityRms', 'Residual non-uniformity', '% rms', 3, 'The streaks that shading correction leaves'),
  figure('clippedShare', 'Clipped', '%', 2, "Active pixels at either end of the ADC's range"),
  figure('saturatedShare', 'Saturated', '%', 2, 'Active pixels with more light than the sensor holds'),
  ...alongAxes('mtf50CyclesPerPixel', 'MTF50', 'cycles/pixel', 'Where contrast has halved, before sharpening; 0.60 is a perfect pixel'),
  ...alongAxes('sharpenedMtf50CyclesPerPixel', 'Sharpened MTF50', 'cycles/pixel', 'Where contrast has halved in the corrected picture'),
  ...alongAxes('misregistrationPixels', 'Misregistration', 'pixels', 'The distance between the two colours that lie farthest apart'),
  figure('colourErrorDeltaE.mean', 'Mean colour error', 'ΔE', 2, 'CIE 1976, over the 24 patches; about 2 can just be seen'),
  figure('colourErrorDeltaE.max', 'Largest colour error', 'ΔE', 2, 'Of the worst patch'),
  figure('lineSeconds', 'Line time', 'µs', 1, 'From one line to the next, on the board'),
  figure('pageSeconds', 'Page time', 'ms', 1, "Of all the page's lines, on the board"),
];

/** A figure's value as the report stores it. */
export function storedValue({ key }: Figure, { quality, timing }: Measures): number | undefined {
  const [name, part] = key.split('.') as [string, string?];
  const value = ({ ...quality, ...timing } as Record<string, unknown>)[name];
  return (part ? (value as Record<string, number> | undefined)?.[part] : value) as number | undefined;
}

/** A figure's value in the unit that is shown to people. */
export function shownValue(of: Figure, measures: Measures): number | undefined {
  const value = storedValue(of, measures);
  return value === undefined ? undefined : value * (SCALES[of.unit.split(' ')[0]] ?? 1);
}

export const shownText = (of: Figure, measures: Measures): string =>
  shownValue(of, measures)?.toFixed(of.digits) ?? '';

/** The figures that any of these scans has. */
export const figuresOf = (...scans: Measures[]): Figure[] =>
  FIGURES.filter((entry) => scans.some((scan) => storedValue(entry, scan) !== undefined));
