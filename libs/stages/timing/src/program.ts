import type { LineShape } from './line-shape';
import type { Spread } from './spread';

export type Bit = 0 | 1;
export type Level = Bit | 'z';

/** A high-speed clock: equally spaced levels that repeat every one or two pixels. */
export interface PixelPattern {
  readonly points: readonly Bit[];
  readonly pixelsPerCycle: 1 | 2;
  /** Pixels by which it starts after the SH interval's end, and runs on into the next interval. */
  readonly lateStart?: number;
  readonly lateStop?: number;
  /** It does not stop for the SH interval at all. */
  readonly freeRunning?: boolean;
}

/** What one pin does during one line. */
export interface PinProgram {
  /** Its level in each state of the SH interval. */
  readonly states: readonly Level[];
  /** During the readout: a pattern, or levels that each hold from a pixel on, the first from pixel 0. */
  readonly readout: PixelPattern | readonly { readonly pixel: number; readonly level: Level }[];
  /** The resistance of the pin's driver, which slows its edges into a load. */
  readonly driverOhms?: number;
}

/** A line is an SH interval, made of states, and then the readout. */
export interface LineProgram extends LineShape {
  readonly statePixels: readonly number[];
  readonly pins: Readonly<Record<string, PinProgram>>;
}

export interface TimingSettings {
  readonly pixelClockHz: number;
  /** Lines follow these programs in turn. */
  readonly sequence: readonly LineProgram[];
  /** Set if the pixel clock itself is spread. */
  readonly spread?: Spread;
}

export const steadyPin = (level: Level, stateCount: number): PinProgram => ({
  states: new Array<Level>(stateCount).fill(level),
  readout: [{ pixel: 0, level }],
});

/** High from point `start` up to point `stop`. */
export const pulsePattern = (points: number, start: number, stop: number): Bit[] =>
  Array.from({ length: points }, (_, point) => (point >= start && point < stop ? 1 : 0));

/** A signal that rises at pixel `on` and falls at `off`. If `off` comes first it rests high; if they meet, low. */
export function windowSteps(on: number, off: number): { pixel: number; level: Bit }[] {
  const rest: Bit = off < on ? 1 : 0;
  if (on === off) return [{ pixel: 0, level: rest }];
  return [
    { pixel: 0, level: rest },
    { pixel: Math.min(on, off), level: rest ? 0 : 1 },
    { pixel: Math.max(on, off), level: rest },
  ];
}

const invert = <Given extends Level>(level: Given): Given =>
  (level === 'z' ? level : 1 - Number(level)) as Given;

export const invertPin = (
  { states, readout, ...rest }: PinProgram,
  part: 'all' | 'readout' = 'all',
): PinProgram => ({
  ...rest,
  states: part === 'all' ? states.map(invert) : states,
  readout:
    'points' in readout
      ? { ...readout, points: readout.points.map(invert) }
      : readout.map(({ pixel, level }) => ({ pixel, level: invert(level) })),
});
