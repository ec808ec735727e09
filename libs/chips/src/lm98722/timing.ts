import {
  type Bit,
  invertPin,
  type LineProgram,
  type PinProgram,
  type PixelPattern,
  pulsePattern,
  type Spread,
  steadyPin,
  type TimingSettings,
  windowSteps,
} from '@scantwin/timing';
import { isComplementary, isLineLengthThePeriod } from './assumptions';
import { clocksOf, spreadOf } from './clocks';
import { type Context, lampSequence, windowsOf } from './context';
import { DRIVER_OHMS, POINTS_PER_PHASE, TIMING_POINTS, TRIGGER_LATENCY_CLOCKS } from './figures';
import type { Values } from './registers';
import {
  capital,
  type Colour,
  type Generator,
  generatorOf,
  isShPin,
  SEQUENCE_LINES,
  SH_STATES,
  type ShPin,
  TIMING_PINS,
  type TimingPin,
} from './registers/names';

type ShState = (typeof SH_STATES)[number];

/** The first state of each SH interval, by how many there are. Datasheet table 9. */
const FIRST_STATES = { 1: [0], 2: [0, 15], 3: [0, 10, 20], 4: [0, 7, 15, 23] };
export const PATTERN_BITS = 42;
export const LAMPS: Partial<Record<ShPin, string>> = {
  sh1: 'red',
  sh2: 'green',
  sh3: 'blue',
  sh4: 'infrared',
};

/** The states that each line of the sequence may use. */
export function allottedStates(r: Values): ShState[][] {
  const firsts = FIRST_STATES[r.shIntervals];
  return firsts.map((first, index) => SH_STATES.slice(first, firsts[index + 1]));
}

/** The states that each line uses: those before the first of length 0. */
export const usedStates = (r: Values): ShState[][] =>
  allottedStates(r).map((states) => {
    const end = states.findIndex((state) => r[`state${state}Length`] === 0);
    return end < 0 ? states : states.slice(0, end);
  });

export const intervalsOf = (r: Values): number[] =>
  usedStates(r).map((states) =>
    states.reduce<number>((sum, state) => sum + r[`state${state}Length`] * r.shMultiplier, 0),
  );

export const spreadFor = (context: Context): Spread | undefined =>
  spreadOf(context, intervalsOf(context.r).reduce((sum, pixels) => sum + pixels) / context.r.shIntervals);

function generatorPattern(r: Values, generator: Generator): PixelPattern {
  const bits = r[`${generator}Pattern`].toString(2).padStart(PATTERN_BITS, '0');
  return {
    points: [...bits.slice(0, TIMING_POINTS[r.channels])].map(Number) as Bit[],
    pixelsPerCycle: r[`${generator}HalfRate`] ? 2 : 1,
    lateStart: Number(r[`${generator}OnDelay`]),
    lateStop: Number(r[`${generator}OffDelay`]),
  };
}

function shWindow(r: Values, pin: ShPin, indexInSequence: number): PinProgram['readout'] {
  const lamps = lampSequence(r);
  // A line reads out the exposure of the line before, so each lamp is lit one line ahead of its colour.
  const isOthersTurn =
    lamps.length > 0 && pin in LAMPS && LAMPS[pin] !== lamps[(indexInSequence + 1) % lamps.length];
  return isOthersTurn
    ? windowSteps(0, 0)
    : windowSteps(r[`${pin}On`] * r.lineMultiplier, r[`${pin}Off`] * r.lineMultiplier);
}

const freeRunning = (points: Bit[]): PinProgram => ({
  states: [],
  readout: { points, pixelsPerCycle: 1, freeRunning: true },
});

/** A clock with `cycles` in each pixel. */
const squareWave = (cycles: number): PinProgram =>
  freeRunning(Array.from({ length: 2 * cycles }, (_, half) => (half % 2 ? 0 : 1)));

/** The signals inside the chip that a monitor pin can show. */
function internalSignal(r: Values, signal: Exclude<Values['sh2Monitor'], 'off'>): PinProgram {
  const points = TIMING_POINTS[r.channels];
  const delay = (r.pixelPhase * POINTS_PER_PHASE) % points;
  const [colour, pulse] = signal.split('-') as [Colour, 'sample' | 'clamp'];
  const levels =
    signal === 'pixel-phase'
      ? pulsePattern(points, 0, points / 2)
      : pulsePattern(points, r[`${colour}${capital(pulse)}Start`], r[`${colour}${capital(pulse)}Stop`]);
  return freeRunning(levels.map((_, point) => levels[(point - delay + points) % points]));
}

const inputClocksPerPixel = (r: Values): number => (r.inputClock === 'adc-rate' ? r.channels : 1);

/** The host's SH_R pulse, which comes a little before the interval that it starts. */
function triggerPin(r: Values, stateCount: number, readoutPixels: number, leadClocks: number): PinProgram {
  const rise = readoutPixels - leadClocks / inputClocksPerPixel(r);
  return r.master
    ? steadyPin(0, stateCount)
    : { ...steadyPin(0, stateCount), readout: windowSteps(Math.max(rise, 0), readoutPixels) };
}

export const monitorOf = (r: Values, pin: TimingPin): Values['sh2Monitor'] =>
  isShPin(pin) && pin !== 'sh1' ? r[`${pin}Monitor`] : 'off';

export const carriesDataClock = (r: Values, pin: TimingPin): boolean => pin === 'sh2' && r.dataClockOnSh2;

/** Datasheet 7.4.14: state levels and pattern, the line's polarity override, then the pin's source, polarity and enable. */
function pinProgram(
  { r, hardware }: Context,
  pin: TimingPin,
  states: readonly ShState[],
  indexInSequence: number,
  readoutPixels: number,
): PinProgram {
  if (carriesDataClock(r, pin)) return r.clkoutDisable ? steadyPin(0, states.length) : squareWave(r.channels);
  if (!r[`${pin}Active`]) return steadyPin('z', states.length);
  const signal = isShPin(pin) ? pin : generatorOf(pin);
  const monitor = monitorOf(r, pin);
  let program: PinProgram;
  if (r[`${pin}Source`] === 'high') program = steadyPin(1, states.length);
  else if (r.monitorTrigger && monitor === 'blue-clamp')
    program = triggerPin(r, states.length, readoutPixels, 1);
  else if (r.monitorTrigger && monitor === 'blue-sample') program = squareWave(inputClocksPerPixel(r));
  else if (monitor !== 'off') program = internalSignal(r, monitor);
  else {
    program = {
      states: states.map((state) => (r[`state${state}${capital(pin)}`] ? 1 : 0)),
      readout: isShPin(pin) ? shWindow(r, pin, indexInSequence) : generatorPattern(r, generatorOf(pin)),
    };
    if (isComplementary(hardware, pin)) program = invertPin(program, 'readout');
    if (r[`${signal}InvertLine${SEQUENCE_LINES[indexInSequence]}`]) program = invertPin(program, 'readout');
  }
  const driverOhms = DRIVER_OHMS[r[`${isShPin(pin) ? 'sh' : generatorOf(pin)}Drive`]];
  return { ...(r[`${pin}Inverted`] ? invertPin(program) : program), driverOhms };
}

/** What Line Length leaves in master mode; in slave mode, whatever SH_R leaves. */
export function readoutPixelsOf({ r, hostLinePixels, hardware }: Context, intervalPixels: number): number {
  const ownPixels = r.lineLength * r.lineMultiplier - (isLineLengthThePeriod(hardware) ? intervalPixels : 0);
  if (r.master) return ownPixels;
  if (hostLinePixels > 0) return hostLinePixels - intervalPixels;
  // Nothing ends the line of a lone pulse, and a slave need not set Line Length (7.5.1), so it must not cut the line short.
  return Math.max(ownPixels, (r.activeEnd + 1) * r.lineMultiplier, windowsOf(r).black.to);
}

export function timingOf(context: Context): TimingSettings {
  const { r } = context;
  const intervals = intervalsOf(r);
  const sequence = usedStates(r).map((states, index): LineProgram => {
    const readoutPixels = readoutPixelsOf(context, intervals[index]);
    const pins: Record<string, PinProgram> = {
      SH_R: triggerPin(r, states.length, readoutPixels, TRIGGER_LATENCY_CLOCKS[r.triggerEdge]),
    };
    for (const pin of TIMING_PINS)
      pins[pin.toUpperCase()] = pinProgram(context, pin, states, index, readoutPixels);
    const statePixels = states.map((state) => r[`state${state}Length`] * r.shMultiplier);
    return { intervalPixels: intervals[index], readoutPixels, statePixels, pins };
  });
  return {
    pixelClockHz: clocksOf(context).pixelHz,
    sequence,
    spread: r.pllMode === 'multiply-spread-output' ? undefined : spreadFor(context),
  };
}

/** What the timing pins do while the chip is stopped. */
export const restingPins = (r: Values): Record<string, Bit | 'z'> =>
  Object.fromEntries(
    TIMING_PINS.map((pin) => [pin.toUpperCase(), r[`${pin}Active`] ? (r[`${pin}Unlocked`] ? 1 : 0) : 'z']),
  );
