import type { Pulse } from '@scantwin/analog';
import type { Context } from './context';
import { APERTURE_SECONDS, MIN_PULSE_SECONDS, PULSE_CLOCKS } from './figures';

export interface SamplePulse extends Pulse {
  /** SHP or SHD ends the pulse sooner after CLK's edge than the datasheet allows. */
  readonly isTooShort: boolean;
}

/** An edge that is exactly at a limit must not miss it by rounding. */
const EDGE_TOLERANCE_CLOCKS = 1e-6;

/** "Internal Timing Generation": CLAMP starts as CLK falls and SAMPLE as it rises. SHP and SHD can only end them early. */
export function pulseOf({ r, parts, host, conditions }: Context, name: 'clamp' | 'sample'): SamplePulse {
  const { clockHz } = conditions;
  const start = parts.clockDelayNs * 1e-9 * clockHz + (name === 'clamp' ? 0 : 0.5);
  const edge = host[`${name === 'clamp' ? 'shp' : 'shd'}${r.overrideEdge === 'rising' ? 'Start' : 'Stop'}`];
  const sinceStart = edge - start - Math.floor(edge - start);
  const isCut = parts.sampleOverride === 1 && sinceStart < PULSE_CLOCKS - EDGE_TOLERANCE_CLOCKS;
  const aperture = APERTURE_SECONDS * clockHz;
  return {
    start: start + aperture,
    stop: start + aperture + (isCut ? sinceStart : PULSE_CLOCKS),
    isTooShort: isCut && sinceStart < MIN_PULSE_SECONDS[name] * clockHz - EDGE_TOLERANCE_CLOCKS,
  };
}
