import { InputError } from '@scantwin/diagnostics';
import { type SensorRole, sensorRoles } from '@scantwin/sensor';
import type { Hardware } from '../../hardware';
import { DRIVER_OHMS, POINTS_PER_PHASE } from '../figures';
import type { Values } from '../registers';
import {
  capital,
  COLOURS,
  generatorOf,
  isShPin,
  SH_STATES,
  TIMING_PINS,
  type TimingPin,
} from '../registers/names';

export type Settings = { -readonly [Name in keyof Values]?: Values[Name] };

/** What the firmware works out from the board before it writes anything. */
export interface LinePlan {
  readonly pixelHz: number;
  readonly points: number;
  readonly lines: 1 | 3;
  readonly readoutPixels: number;
}

/** Each input's level before, during and after the transfer pulse. */
const INTERVAL_LEVELS: Partial<Record<SensorRole, readonly boolean[]>> = {
  transfer: [false, true, false],
  clearGate: [false, false, false],
  phi1: [true, true, true],
  phi2: [true, true, true], // its pin is inverted, to make the opposite phase
};
/** The first of the three SH states of each line of the sequence, by the number of lines. */
export const FIRST_STATES = { 1: [0], 3: [0, 10, 20] } as const;
const GUARD_PIXELS = 4;

/** The lengths of the SH states before, during and after the transfer pulse. */
function statePixels({ sensor, wiring }: Hardware, { pixelHz }: LinePlan): number[] {
  const { transferGuardNs = 0, minClearLeadNs = 0, maxClearLeadNs = 0, minClearTrailNs = 0 } = sensor;
  const pixels = (ns: number): number => Math.min(255, Math.ceil(1e-9 * ns * pixelHz - 1e-9));
  const guard = Math.max(GUARD_PIXELS, pixels(1.5 * transferGuardNs));
  // The clear gate falls as the interval starts, and may not wait long for the pulse.
  const lead = wiring.clearGate && maxClearLeadNs > 0 ? 1 : guard;
  return [
    Math.max(lead, pixels(minClearLeadNs)),
    Math.max(pixels(1.5 * sensor.minTransferNs), 1),
    Math.max(guard, pixels(1.5 * minClearTrailNs)),
  ];
}

export const intervalPixels = (hardware: Hardware, plan: LinePlan): number =>
  statePixels(hardware, plan).reduce((sum, pixels) => sum + pixels);

function pattern(points: number, isHigh: (point: number) => boolean): number {
  return parseInt(
    Array.from({ length: 42 }, (_, point) => (point < points && isHigh(point) ? 1 : 0)).join(''),
    2,
  );
}

function readoutSettings({ sensor }: Hardware, plan: LinePlan, role: SensorRole, pin: TimingPin): Settings {
  const { points, readoutPixels } = plan;
  const needsPattern = ['phi1', 'phi2', 'reset', 'clamp'].includes(role);
  if (needsPattern && isShPin(pin))
    throw new InputError(`the reference driver needs a high-speed pin for ${role}, not ${pin.toUpperCase()}`);
  if (
    role.startsWith('lamp') &&
    pin !== ({ lampRed: 'sh1', lampGreen: 'sh2', lampBlue: 'sh3' } as Record<string, string>)[role]
  ) {
    throw new InputError('the reference driver needs the red, green and blue lamps on SH1, SH2 and SH3');
  }
  const isHighThroughout = role === 'clearGate' || role.startsWith('lamp');
  if (isShPin(pin)) return isHighThroughout ? { [`${pin}On`]: 0, [`${pin}Off`]: readoutPixels } : {};

  const cyclePoints = points / Math.max(1, sensor.clocksPerPixel);
  const pulsePoints = Math.max(
    Math.round(points / 14),
    Math.ceil(1e-9 * (sensor.minResetNs ?? 0) * plan.pixelHz * points),
  );
  const shift = (point: number): boolean => point % cyclePoints < cyclePoints / 2;
  const shapes: Partial<Record<SensorRole, (point: number) => boolean>> = {
    phi1: shift,
    phi2: shift,
    reset: (point) => point < pulsePoints,
    clamp: (point) => point >= pulsePoints && point < 2 * pulsePoints,
  };
  return {
    [`${generatorOf(pin)}Pattern`]: pattern(points, shapes[role] ?? (() => isHighThroughout)),
    [`${generatorOf(pin)}HalfRate`]: role.startsWith('phi') && sensor.clocksPerPixel < 1,
  };
}

/** The SH states, patterns and pin controls that drive the board's sensor. */
export function sensorTiming(hardware: Hardware, plan: LinePlan): Settings {
  const settings: Settings = {};
  const statesOf = (first: number): (typeof SH_STATES)[number][] => SH_STATES.slice(first, first + 3);
  for (const first of FIRST_STATES[plan.lines]) {
    statesOf(first).forEach(
      (state, step) => (settings[`state${state}Length`] = statePixels(hardware, plan)[step]),
    );
  }
  for (const role of sensorRoles) {
    const connection = hardware.wiring[role];
    const pin = TIMING_PINS.find((name) => name.toUpperCase() === connection?.pin);
    if (!connection || !pin) continue;
    for (const first of FIRST_STATES[plan.lines]) {
      statesOf(first).forEach(
        (state, step) => (settings[`state${state}${capital(pin)}`] = INTERVAL_LEVELS[role]?.[step] ?? false),
      );
    }
    Object.assign(settings, readoutSettings(hardware, plan, role, pin));
    settings[`${pin}Active`] = true;
    settings[`${pin}Inverted`] = (role === 'phi2') !== (connection.inverted ?? false);
  }
  return settings;
}

/** Puts CLAMP just before the signal starts and SAMPLE just before it ends, after the board's delays. */
export function sampleTiming({ sensor, wiring }: Hardware, { pixelHz, points }: LinePlan): Settings {
  const { delayNs = 0, loadPicofarads = 0 } = wiring.phi1;
  const totalNs =
    delayNs +
    Math.LN2 * DRIVER_OHMS.normal * loadPicofarads * 1e-3 +
    sensor.outputDelayNs +
    wiring.outputDelayNs;
  const delay = Math.floor(totalNs * 1e-9 * pixelHz * points);
  const signalStart = Math.ceil(points / Math.max(1, sensor.clocksPerPixel) / 2) + delay;
  // Without a reset pulse the signal stays until the next pixel's arrives.
  const signalEnd = points + (wiring.reset ? delay : signalStart);
  const pixelPhase = Math.min(
    Math.ceil((signalEnd - points - 2) / POINTS_PER_PHASE),
    points / POINTS_PER_PHASE - 1,
  );
  const edge = (point: number): number =>
    Math.min(Math.max(point - pixelPhase * POINTS_PER_PHASE, 1), points - 1);
  const settings: Settings = { pixelPhase: Math.max(pixelPhase, 0) };
  for (const colour of COLOURS) {
    settings[`${colour}ClampStart`] = 0;
    settings[`${colour}ClampStop`] = edge(signalStart - 1);
    settings[`${colour}SampleStart`] = edge(signalStart + 1);
    settings[`${colour}SampleStop`] = edge(signalEnd - 1);
  }
  return settings;
}
