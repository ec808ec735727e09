import { InputError, unknownName } from '@scantwin/diagnostics';
import type { Wiring } from '@scantwin/sensor';
import {
  type Bit,
  invertPin,
  type Level,
  type PinProgram,
  pulsePattern,
  type TimingSettings,
  windowSteps,
} from '@scantwin/timing';
import type { Conditions } from './conditions';
import type { Rule } from './rules';

// For a chip with no timing generator, the timing stage plays the host's. `line` gives its period, and these the rest.

const pixels = (usual: number, summary: string) => ({ usual, most: 65535, isWhole: true, summary });
const phase = (usual: number, summary: string) => ({ usual, most: 1, isWhole: false, summary });

/** Pixels count from the end of the SH interval. Phases are shares of a pixel. */
export const hostTimingSettings = {
  intervalPixels: pixels(
    0,
    "The SH interval, which is part of the line's period. SH is high for its middle half",
  ),
  clampFrom: pixels(2, 'The pixel at which CLPIN rises'),
  clampTo: pixels(16, 'The pixel at which CLPIN falls'),
  blackFrom: pixels(20, 'The pixel at which BLKCLP rises'),
  blackTo: pixels(60, 'The pixel at which BLKCLP falls'),
  bolFrom: pixels(0, 'The pixel at which BOL rises'),
  bolTo: pixels(64, 'The pixel at which BOL falls'),
  resetStop: phase(0.08, 'RS is high from the start of the pixel to here, and CP for as long again'),
  shiftEdge: phase(0.45, 'PHI1 falls and PHI2 rises here, which starts the signal'),
  shpStart: phase(0.25, 'The pulse that takes the reference level starts'),
  shpStop: phase(0.48, 'The pulse that takes the reference level ends'),
  shdStart: phase(0.6, 'The pulse that takes the signal level starts'),
  shdStop: phase(0.95, 'The pulse that takes the signal level ends'),
} as const;

export type HostTiming = Readonly<Record<keyof typeof hostTimingSettings, number>>;

/** Checks one setting, and gives its proper name. */
export function checkHostTiming(given: string, value: number): keyof HostTiming {
  const names = Object.keys(hostTimingSettings) as (keyof HostTiming)[];
  const name = names.find((known) => known.toLowerCase() === given.toLowerCase().replace(/[_-]/g, ''));
  if (!name) throw unknownName('timing setting', given, names);
  const { most, isWhole } = hostTimingSettings[name];
  if (value >= 0 && value <= most && (!isWhole || Number.isInteger(value))) return name;
  throw new InputError(`${name} must be a ${isWhole ? 'whole ' : ''}number from 0 to ${most}, not ${value}`);
}

const USUAL = Object.fromEntries(
  Object.entries(hostTimingSettings).map(([name, { usual }]) => [name, usual]),
) as HostTiming;

export const hostTimingOf = (conditions: Conditions): HostTiming => ({ ...USUAL, ...conditions.hostTiming });

/** When a pixel's signal starts at the chip, in pixels from the start of the host's pixel. */
export function signalStartOf(conditions: Conditions, pixelHz: number): number {
  const { sensor, wiring } = conditions.hardware;
  const delayNs = sensor.outputDelayNs + wiring.outputDelayNs + (wiring.phi1.delayNs ?? 0);
  return hostTimingOf(conditions).shiftEdge + 1e-9 * delayNs * pixelHz;
}

export const HOST_TIMING_PINS = ['SH', 'PHI1', 'PHI2', 'RS', 'CP', 'CLPIN', 'BLKCLP', 'BOL', 'SHP', 'SHD'];

export const hostRestingPins = (): Record<string, Level> =>
  Object.fromEntries(HOST_TIMING_PINS.map((pin) => [pin, 0]));

/** A two-phase CCD on the host's clocks. */
export const hostWiring = (outputs: readonly string[]): Wiring => ({
  transfer: { pin: 'SH' },
  phi1: { pin: 'PHI1' },
  phi2: { pin: 'PHI2' },
  reset: { pin: 'RS' },
  clamp: { pin: 'CP' },
  outputs,
  outputDelayNs: 0,
});

/** Why there are no lines, if the reason is that the host makes no line timing. */
export function hostTimingHalts<Field extends string>(
  conditions: Conditions,
  section: string,
): Rule<Field>[] {
  const { hostLinePixels } = conditions;
  const { intervalPixels } = hostTimingOf(conditions);
  return [
    {
      when: hostLinePixels === 0,
      code: 'no-line-trigger',
      section,
      message: 'this chip has no timing generator, and the host makes no line timing',
      advice: 'Give the line a period, as in "line 5500"',
    },
    {
      when: hostLinePixels > 0 && hostLinePixels <= intervalPixels,
      code: 'line-setup',
      section,
      message: `the line's ${hostLinePixels} pixels leave no readout after an SH interval of ${intervalPixels}`,
      advice: 'Lengthen the line',
    },
  ];
}

const POINTS = 100;

export function hostTiming(conditions: Conditions, pixelClockHz: number): TimingSettings {
  const settings = hostTimingOf(conditions);
  const { intervalPixels, resetStop } = settings;
  const guard = Math.floor(intervalPixels / 4);
  const statePixels = intervalPixels === 0 ? [] : [guard, intervalPixels - 2 * guard, guard];
  const held = (level: Bit): Bit[] => statePixels.map(() => level);
  const clock = (start: number, stop: number, rest: Bit, freeRunning = false): PinProgram => ({
    states: held(rest),
    readout: {
      points: pulsePattern(POINTS, Math.round(start * POINTS), Math.round(stop * POINTS)),
      pixelsPerCycle: 1,
      freeRunning,
    },
  });
  const window = (from: number, to: number): PinProgram => ({
    states: held(0),
    readout: windowSteps(from, Math.max(from, to)),
  });
  const phi1 = clock(0, settings.shiftEdge, 1);
  const pins = {
    SH: { ...window(0, 0), states: statePixels.map((_, state): Bit => (state === 1 ? 1 : 0)) },
    PHI1: phi1,
    PHI2: invertPin(phi1),
    RS: clock(0, resetStop, 0),
    CP: clock(resetStop, 2 * resetStop, 0),
    CLPIN: window(settings.clampFrom, settings.clampTo),
    BLKCLP: window(settings.blackFrom, settings.blackTo),
    BOL: window(settings.bolFrom, settings.bolTo),
    SHP: clock(settings.shpStart, settings.shpStop, 0, true),
    SHD: clock(settings.shdStart, settings.shdStop, 0, true),
  };
  return {
    pixelClockHz,
    sequence: [
      { intervalPixels, readoutPixels: conditions.hostLinePixels - intervalPixels, statePixels, pins },
    ],
  };
}
