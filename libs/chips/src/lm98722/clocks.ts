import { RegisterFile } from '@scantwin/registers';
import type { Spread } from '@scantwin/timing';
import { isLineLengthThePeriod } from './assumptions';
import type { Context } from './context';
import { CLOCK_LIMITS_HZ, FASTEST_SWEEP_PIXELS } from './figures';
import type { Values } from './registers';
import { SPREAD_FIELDS } from './registers/line';

export interface Clocks {
  /** After the M/N PLL. */
  readonly systemHz: number;
  readonly adcHz: number;
  readonly pixelHz: number;
  readonly limitsHz: readonly [number, number];
  readonly isInRange: boolean;
}

/** Datasheet 7.3.6.4. */
export const pllRatio = (r: Values): number =>
  r.pllMode.startsWith('multiply') ? (r.clockMultiplyM + 1) / (r.clockDivideN + 1) : 1;

/** A crystal is silent without its driver, and the driver fights an oscillator on the same pin. */
export const hasClock = ({ r, clockHz, hardware }: Context): boolean =>
  clockHz > 0 && r.crystal === (hardware.clock.source === 'crystal');

export function clocksOf(context: Context): Clocks {
  const { r, clockHz } = context;
  const systemHz = clockHz * pllRatio(r);
  const adcHz = systemHz * (r.inputClock === 'pixel-rate' ? r.channels : 1);
  const limitsHz = CLOCK_LIMITS_HZ[r.inputClock][r.channels];
  const isInRange = systemHz >= limitsHz[0] * (1 - 1e-9) && systemHz <= limitsHz[1] * (1 + 1e-9);
  return { systemHz, adcHz, pixelHz: adcHz / r.channels, limitsHz, isInRange };
}

export const isSpreading = (r: Values): boolean => r.spreadEnable && r.pllMode !== 'off';

export function isPllLocked(context: Context): boolean {
  const { r, isSettling } = context;
  const canLock =
    hasClock(context) &&
    !r.powerDown &&
    !isSettling &&
    !context.latched.pllUnlocked &&
    clocksOf(context).isInRange &&
    (r.pllAutoRange || r.pllRange === 7);
  // PLL 2's detector takes the sweep for a loss of lock, which is why 7.3.10.3 has the host override it.
  return (canLock || r.pll1LockOverride) && (!isSpreading(r) || r.pll2LockOverride);
}

/** The fields as the spreading state machine has them: from its last load. */
export function loadedSpread({ file, latched }: Context): Values {
  const loaded = new RegisterFile(file.table, file.bytes.slice());
  for (const field of SPREAD_FIELDS) loaded.setCode(field, latched[field] ?? 0);
  return loaded.values;
}

/** The sweep of the output clock, and with it of all clocks unless only the output is spread. Datasheet 7.3.8. */
export function spreadOf(context: Context, meanIntervalPixels: number): Spread | undefined {
  if (!isSpreading(context.r)) return undefined;
  const r = loadedSpread(context);
  const addsInterval = r.spreadSync && r.master && !isLineLengthThePeriod(context.hardware);
  const linePixels = r.lineLength * r.lineMultiplier + (addsInterval ? meanIntervalPixels : 0);
  const restarts = !r.master && r.spreadResetAtTrigger;
  return {
    width: r.spreadWidth * r.spreadGain * (r.spreadBoost ? 0.5 : 1),
    periodPixels: r.spreadMaxRate ? FASTEST_SWEEP_PIXELS : Math.max(1, linePixels) / r.spreadRate,
    restartPixel: restarts ? r.resetHoldoff / r.channels : undefined,
  };
}
