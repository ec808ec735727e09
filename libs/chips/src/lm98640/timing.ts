import type { Pulse } from '@scantwin/analog';
import {
  type Bit,
  type LineProgram,
  type PinProgram,
  steadyPin,
  type TimingSettings,
} from '@scantwin/timing';
import { hostTiming } from '../host-timing';
import { type Context, isOddPixel, pathCycle, samplingOf } from './context';
import { edgeZeroPixels } from './figures';
import { pulsesOf } from './pulses';

/** Four to each of the DLL's edges, because edge 0 is not a whole number of edges after INCLK. */
const POINTS_PER_PIXEL = 256;

/** A pulse that comes in pixel `first` of the readout, and again every `every` pixels. */
function pulseTrain(line: LineProgram, pulse: Pulse | undefined, first: number, every: 1 | 2): PinProgram {
  const points = Array.from({ length: every * POINTS_PER_PIXEL }, (_, point): Bit => {
    if (!pulse) return 0;
    const since = (point + 0.5) / POINTS_PER_PIXEL - first - pulse.start;
    return since - every * Math.floor(since / every) < pulse.stop - pulse.start ? 1 : 0;
  });
  return {
    ...steadyPin(0, line.statePixels.length),
    readout: { points, pixelsPerCycle: every, freeRunning: true },
  };
}

/** DTM0 and DTM1. Datasheet table 6, register 0x09. */
function monitorPins(context: Context, line: LineProgram, scanLine: number): PinProgram[] {
  const { r, clockHz } = context;
  if (r.monitor === 'off') return [0, 1].map(() => steadyPin('z', line.statePixels.length));
  const every = samplingOf(context) === 'cds' ? 2 : 1;
  const firstOdd = isOddPixel(context, scanLine, line.intervalPixels) ? 0 : 1;
  if (r.monitor === 'clocks') {
    const start = edgeZeroPixels(clockHz);
    return [
      pulseTrain(line, { start, stop: start + 1 }, firstOdd, every),
      pulseTrain(line, { start, stop: start + 0.5 }, 0, 1),
    ];
  }
  const { clamp, sample } = pulsesOf(context);
  const first = r.monitor === 'odd' ? firstOdd : 1 - firstOdd;
  return [clamp, sample].map((pulse) => pulseTrain(line, pulse, first, every));
}

/** The host's timing, with the chip's two monitor pins beside it. */
export function timingOf(context: Context): TimingSettings {
  const timing = hostTiming(context, context.clockHz);
  const [line] = timing.sequence;
  return {
    ...timing,
    sequence: (context.r.monitor === 'off' ? [0] : pathCycle(context)).map((scanLine) => {
      const [DTM0, DTM1] = monitorPins(context, line, scanLine);
      return { ...line, pins: { ...line.pins, DTM0, DTM1 } };
    }),
  };
}
