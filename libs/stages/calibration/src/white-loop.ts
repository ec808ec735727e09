import { isAtEnd, type Knob, turned, type Writes } from './knob';

export interface WhiteSettings {
  /** `full` starts from the reset gain, chooses the first stage's gain and then halves its way to the PGA code. */
  readonly mode: 'full' | 'fine';
  readonly targetLsb: number;
  readonly toleranceLsb: number;
  readonly resetCode: number;
  /** The PGA's nominal gain. */
  readonly gainOf: (code: number) => number;
}

export type WhitePhase =
  | { readonly name: 'reset' | 'range' | 'fine' }
  | { readonly name: 'voted'; readonly wantsDouble: boolean }
  | { readonly name: 'search'; readonly bit: number };

export interface WhiteReading {
  readonly peakLsb: number;
  readonly blackLsb: number;
  readonly blackTargetLsb: number;
  readonly isPeakClipped: boolean;
  /** The black level is unknown, or so far off that it may be what clips the peak. */
  readonly isBlackUnusable: boolean;
}

export interface WhiteStep {
  readonly phase: WhitePhase;
  readonly status: 'met' | 'converging' | 'between-steps' | 'out-of-reach';
}

/** Starts the search for the PGA code, at its top bit. */
export function startSearch(pga: Knob, writes: Writes): WhitePhase {
  const bit = (pga.topCode + 1) / 2;
  writes[pga.field] = bit;
  return { name: 'search', bit };
}

function fineTune(
  { targetLsb, toleranceLsb, gainOf }: WhiteSettings,
  pga: Knob,
  reading: WhiteReading,
  writes: Writes,
): WhiteStep['status'] {
  const errorLsb = targetLsb - reading.peakLsb;
  if (Math.abs(errorLsb) < toleranceLsb && !reading.isPeakClipped) return 'met';
  const sign = reading.isPeakClipped ? -1 : Math.sign(errorLsb);
  if (isAtEnd(pga, sign)) return 'out-of-reach';
  const changeLsb = (reading.peakLsb - reading.blackLsb) * (gainOf(pga.code + sign) / gainOf(pga.code) - 1);
  if (!reading.isPeakClipped && Math.abs(changeLsb) >= 2 * Math.abs(errorLsb)) return 'between-steps';
  writes[pga.field] = turned(pga, sign);
  return 'converging';
}

/** One line of the white loop, for one channel. */
export function stepWhite(
  settings: WhiteSettings,
  pga: Knob,
  doubler: Knob,
  phase: WhitePhase,
  reading: WhiteReading,
  writes: Writes,
): WhiteStep {
  const converging = (next: WhitePhase): WhiteStep => ({ phase: next, status: 'converging' });
  if (phase.name === 'reset') {
    writes[pga.field] = settings.resetCode;
    writes[doubler.field] = 0;
    return converging({ name: 'range' });
  }
  if (phase.name === 'fine') return { phase, status: fineTune(settings, pga, reading, writes) };
  if (reading.isBlackUnusable) return converging(phase);
  // The black loop is still moving, so judge the swing above black, not the peak itself.
  const swingLsb = reading.isPeakClipped ? Infinity : reading.peakLsb - reading.blackLsb;
  const wantedLsb = settings.targetLsb - reading.blackTargetLsb;
  if (phase.name === 'range') return converging({ name: 'voted', wantsDouble: 2 * swingLsb <= wantedLsb });
  if (phase.name !== 'search') return converging(phase);
  const bit = phase.bit >> 1;
  writes[pga.field] = (swingLsb > wantedLsb ? pga.code & ~phase.bit : pga.code) | bit;
  return converging(bit ? { name: 'search', bit } : { name: 'fine' });
}
