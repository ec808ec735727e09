import type { NamedSpan, PinView, Span, TimingView } from '@scantwin/api-types';
import { sensorRoles } from '@scantwin/sensor';
import { type LineProgram, meanLineSeconds, pinEdges, type PinProgram } from '@scantwin/timing';
import type { Plans } from './plans';

function levelsOf(line: LineProgram, pin: PinProgram): PinView['levels'] {
  const { intervalPixels, readoutPixels } = line;
  const pattern = 'points' in pin.readout ? pin.readout : undefined;
  const isClock = pattern !== undefined && new Set(pattern.points).size > 1;
  if (isClock && pattern.freeRunning) return [{ from: -intervalPixels, to: readoutPixels, level: 'clock' }];
  const overrun = isClock ? Math.min(pattern.lateStop ?? 0, intervalPixels) : 0;
  const clockFrom = intervalPixels > 0 ? (pattern?.lateStart ?? 0) : 0;
  const end = isClock ? clockFrom : readoutPixels;
  // A pattern that never changes has shown its level after one pixel.
  const searched = pattern && !isClock ? clockFrom + 1 : end;
  const edges = pinEdges(line, pin, overrun, intervalPixels + searched);
  const clock = (from: number, to: number): PinView['levels'] =>
    isClock && to > from ? [{ from, to, level: 'clock' }] : [];
  return [
    ...clock(-intervalPixels, overrun - intervalPixels),
    ...edges.map(({ pixel, level }, index) => ({
      from: pixel - intervalPixels,
      to: index + 1 < edges.length ? edges[index + 1].pixel - intervalPixels : end,
      level,
    })),
    ...clock(clockFrom, readoutPixels),
  ];
}

function statesOf({ intervalPixels, statePixels }: LineProgram): Span[] {
  let to = -intervalPixels;
  return statePixels.map((pixels) => {
    to += pixels;
    return { from: to - pixels, to };
  });
}

function sensorSpans({ selected }: Plans, turn: number): NamedSpan[] {
  const { lines } = selected.source.drive;
  const { pixelRate, firstPixel } = lines[turn % lines.length];
  if (pixelRate === 0) return [];
  const { dummyPixels, blackPixels, activePixels, taps } = selected.setup.conditions.hardware.sensor;
  // `latePixels` counts a late start of the sensor's clocks already, if they run at the right rate.
  const start = selected.path.latePixels + (pixelRate === 1 ? Math.min(firstPixel, 0) : firstPixel);
  const at = (pixel: number): number => start + Math.ceil(pixel / pixelRate);
  const lead = dummyPixels + blackPixels;
  return [
    { name: 'dummy', from: at(0), to: at(dummyPixels) },
    { name: 'black', from: at(dummyPixels), to: at(lead) },
    { name: 'active', from: at(lead), to: at(lead + activePixels / taps) },
  ];
}

const hasPixels = ({ from, to }: Span): boolean => to > from;

/** The lines of a running chip. A pin that never changes is left out, unless the sensor is wired to it. */
export function timingOf(plans: Plans): TimingView {
  const { timing, decoder, setup } = plans.selected;
  const { sequence, pixelClockHz } = timing;
  const { wiring } = setup.conditions.hardware;
  const windows = Object.entries(decoder.windows()).flatMap(([name, span]: [string, Span | undefined]) =>
    span && hasPixels(span) ? [{ name, from: span.from, to: span.to }] : [],
  );
  return {
    pixelClockHz,
    lineSeconds: meanLineSeconds(timing),
    lines: sequence.map((line, turn) => ({
      from: -line.intervalPixels,
      to: line.readoutPixels,
      states: statesOf(line).filter(hasPixels),
      pins: Object.entries(line.pins)
        .map(([name, pin]) => ({
          name,
          roles: sensorRoles.filter((role) => wiring[role]?.pin === name),
          levels: levelsOf(line, pin),
        }))
        .filter(({ roles, levels }) => roles.length > 0 || levels.length > 1 || levels[0]?.level === 'clock'),
      sensor: sensorSpans(plans, turn).filter(hasPixels),
      windows,
    })),
  };
}
