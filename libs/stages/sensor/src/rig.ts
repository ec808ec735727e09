import type { Carriage } from './carriage';

export type Rgb = readonly [red: number, green: number, blue: number];

/** One row of photosites. */
export interface SensorRow {
  readonly colour: 'red' | 'green' | 'blue' | 'grey';
  /** How many lines after the first row it sees the same place on the page. */
  readonly lineOffset: number;
  /** Its response to the page's red, green and blue, in V/(lx·s). */
  readonly responsivity: Rgb;
}

/** An area sensor's colour filter array. */
export interface Mosaic {
  /** By letter: the share of the page's red, green and blue that a filter lets through. */
  readonly filters: Readonly<Record<string, Rgb>>;
  /** The filters of each line of the tile, from the first active pixel: `['GR', 'BG']` is Bayer's. */
  readonly lines: readonly string[];
  /** Non-uniformity from photosite to photosite, on top of the profile's, which a whole column shares. */
  readonly prnuRms: number;
}

export interface SensorProfile {
  readonly name: string;
  /** Each output gives its dummy pixels, then its optical black ones, then its share of the active ones. */
  readonly dummyPixels: number;
  readonly blackPixels: number;
  /** So many of the black pixels, the last ones, lie beyond the shield: they are lit, and are no part of the picture. */
  readonly unshieldedPixels?: number;
  readonly activePixels: number;
  readonly rows: readonly SensorRow[];
  /** Set for an area sensor. Its one entry in `rows` then stands for every row, under the filters. */
  readonly mosaic?: Mosaic | null;
  /** The outputs of each row: odd and even pixels, or consecutive segments. */
  readonly taps: number;
  readonly tapOrder: 'interleaved' | 'segments';
  /** Each output carries so many consecutive segments, a pixel of each in this order: `[0, 2, 1, 3]`. */
  readonly segmentOrder?: readonly number[] | null;
  /** How many lines after the even active pixels the odd ones see the same place. */
  readonly staggerLines?: number;
  /** Which way the output moves with more light. */
  readonly polarity: 'falling' | 'rising';
  readonly dcVolts: number;
  readonly saturationVolts: number;
  readonly voltsPerElectron: number;
  /** Photo-response non-uniformity, as a share of the signal. */
  readonly prnuRms: number;
  /** The difference in gain between odd and even pixels, as a share of the signal. */
  readonly oddEvenImbalance: number;
  readonly oddEvenOffsetVolts: number;
  /** For a sensor made of butted chips: their length, and how far each one's gain may be off. */
  readonly chipPixels: number;
  readonly chipGainSpread: number;
  readonly darkVoltsPerSecond: number;
  /** Dark-signal non-uniformity, as a share of the dark signal. */
  readonly dsnuRms: number;
  readonly readNoiseVoltsRms: number;
  /** kTC noise, the same in a pixel's reference and signal levels. */
  readonly resetNoiseVoltsRms: number;
  readonly resetFeedThroughVolts: number;
  /** The share of the last pixel's charge that reaches the output in its own pixel. */
  readonly transferEfficiency: number;
  readonly settlingNs: number;
  readonly outputDelayNs: number;
  readonly maxPixelRateHz: number;
  /** Cycles of the shift clock for each pixel at an output. */
  readonly clocksPerPixel: number;
  readonly minTransferNs: number;
  /** How long two-phase shift clocks must stand still before and after the transfer pulse. */
  readonly transferGuardNs?: number;
  /** The shortest high or low level of a shift clock. */
  readonly minShiftNs?: number;
  /** The shortest reset or clamp pulse. */
  readonly minResetNs?: number;
  /** From the clear gate's fall to the transfer pulse. A longest time of 0 is no limit. */
  readonly minClearLeadNs?: number;
  readonly maxClearLeadNs?: number;
  /** From the transfer pulse to the clear gate's rise. */
  readonly minClearTrailNs?: number;
  /** The share of its charge that a photosite keeps at a pulse. Each further pulse clears half of that. */
  readonly lagShare?: number;
}

export interface Optics {
  /** On the sensor, from white paper at the middle of the line. */
  readonly illuminanceLux: number;
  readonly lampColour: Rgb;
  /** The share of the light that is lost at the ends of the line. */
  readonly fallOff: number;
  /** The lens's Gaussian blur. */
  readonly blurPixelsRms: number;
}

export const sensorRoles = [
  'transfer',
  'clearGate',
  'phi1',
  'phi2',
  'reset',
  'clamp',
  'lampRed',
  'lampGreen',
  'lampBlue',
] as const;
export type SensorRole = (typeof sensorRoles)[number];

export interface Connection {
  readonly pin: string;
  readonly inverted?: boolean;
  readonly delayNs?: number;
  /** What the chip's pin has to charge. */
  readonly loadPicofarads?: number;
}

/** Stands for the pin of a transfer gate that the board drives itself. */
export const DRIVEN_BY_BOARD = 'board';

/** An input that is left out is one that the sensor lacks or the board drives itself. An unwired lamp is always on. */
export interface Wiring extends Readonly<Partial<Record<SensorRole, Connection>>> {
  readonly transfer: Connection;
  readonly phi1: Connection;
  /** The chip's input for each of the sensor's outputs. */
  readonly outputs: readonly string[];
  readonly outputDelayNs: number;
}

/** The pixel of a readout at which light begins. */
export const firstLitPixel = ({ dummyPixels, blackPixels, unshieldedPixels = 0 }: SensorProfile): number =>
  dummyPixels + Math.max(blackPixels - unshieldedPixels, 0);

/** Where the active pixels lie in each output's readout. `to` is past the last. */
export function activeSpan({ dummyPixels, blackPixels, activePixels, taps }: SensorProfile): {
  from: number;
  to: number;
} {
  const from = dummyPixels + blackPixels;
  return { from, to: from + activePixels / taps };
}

/** The sensor's side of a board. */
export interface Rig {
  readonly sensor: SensorProfile;
  readonly optics: Optics;
  readonly wiring: Wiring;
  /** Without one, the page moves by a row in each line. */
  readonly carriage?: Carriage | null;
}

/** One output gives active pixels `first`, `first + stride`, and so on, of one row. */
export interface SensorOutput {
  readonly row: number;
  readonly first: number;
  readonly stride: number;
  readonly pixels: number;
}

export function outputsOf({ rows, taps, tapOrder, activePixels }: SensorProfile): SensorOutput[] {
  const pixels = activePixels / taps;
  return rows.flatMap((_, row) =>
    Array.from({ length: taps }, (_, tap) =>
      tapOrder === 'segments'
        ? { row, first: tap * pixels, stride: 1, pixels }
        : { row, first: tap, stride: taps, pixels },
    ),
  );
}

/** For each active pixel that an output gives, its place among that output's own. Undefined if they come in order. */
export function readoutOrder({ segmentOrder, activePixels, taps }: SensorProfile): Uint32Array | undefined {
  if (!segmentOrder) return undefined;
  const { length } = segmentOrder;
  const order = new Uint32Array(activePixels / taps);
  for (let n = 0; n < order.length; n++)
    order[n] = (segmentOrder[n % length] * order.length) / length + Math.floor(n / length);
  return order;
}
