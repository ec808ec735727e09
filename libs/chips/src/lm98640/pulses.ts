import type { Pulse } from '@scantwin/analog';
import { type Context, isClampGated, samplingOf } from './context';
import { isFalselyLocked } from './dll';
import { EDGES, edgeZeroPixels } from './figures';

/** Undefined if the pulse never comes. */
export interface Pulses {
  readonly clamp?: Pulse;
  readonly sample?: Pulse;
}

/** A pulse that ends at a lower edge than it starts at runs on into the next period. */
const between = (start: number, end: number, periodsLate = 0): Pulse | undefined =>
  start === end
    ? undefined
    : { start: start + EDGES * periodsLate, stop: end + EDGES * (periodsLate + (end < start ? 1 : 0)) };

/** CLAMP and SAMPLE, in edges from edge 0. In CDS mode, SAMPLE follows its own pixel's CLAMP. */
export function pulseEdges(context: Context): Pulses {
  const { r } = context;
  const mode = samplingOf(context);
  if (mode === 'none') return {};
  return {
    clamp: mode === 'cds' || isClampGated(context) ? between(r.clampStart, r.clampEnd) : undefined,
    sample: between(r.sampleStart, r.sampleEnd, mode === 'cds' && r.sampleStart < r.clampStart ? 1 : 0),
  };
}

/** The pulses, in pixels from INCLK's rising edge. A falsely locked DLL spreads its 64 edges over two periods. */
export function pulsesOf(context: Context): Pulses {
  const pixelsPerEdge = (isFalselyLocked(context) ? 2 : 1) / EDGES;
  const at = (edge: number): number => edgeZeroPixels(context.clockHz) + edge * pixelsPerEdge;
  const place = (pulse?: Pulse): Pulse | undefined =>
    pulse && { start: at(pulse.start), stop: at(pulse.stop) };
  const { clamp, sample } = pulseEdges(context);
  return { clamp: place(clamp), sample: place(sample) };
}
