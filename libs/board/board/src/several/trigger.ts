import { type LineProgram, periodPixels, pinEdges, type TimingSettings } from '@scantwin/timing';

/** The pulses that chip 0 sends to a slave. */
export interface Trigger {
  /** The first rising edge, in pixels from the start of chip 0's SH interval. Below 0 if it leads the line. */
  readonly risePixel: number;
  readonly isOnceALine: boolean;
}

function risesIn(line: LineProgram, before: LineProgram, pin: string): number[] {
  const levelBefore = pinEdges(before, before.pins[pin], periodPixels(before) - 1).at(-1)?.level;
  // The slave's pull-down resistor takes a floating pin low.
  return pinEdges(line, line.pins[pin])
    .filter(({ level }, index) => level === 1 && (index > 0 || levelBefore !== 1))
    .map(({ pixel }) => pixel);
}

/** Undefined if the pin never rises. */
export function triggerOn({ sequence }: TimingSettings, pin: string): Trigger | undefined {
  const rises = sequence.map((line, index) => risesIn(line, sequence.at(index - 1) as LineProgram, pin));
  const first = rises.flat().at(0);
  if (first === undefined) return undefined;
  const period = periodPixels(sequence[0]);
  return {
    risePixel: first > period / 2 ? first - period : first,
    isOnceALine: rises.every((pixels) => pixels.length === 1 && pixels[0] === first),
  };
}

/** How long before a slave's SH interval its trigger pin rises, by the slave's own timing. */
export function triggerLeadPixels({ sequence: [line] }: TimingSettings, pin: string): number {
  const rise = pinEdges(line, line.pins[pin]).findLast(({ level }) => level === 1);
  return rise ? periodPixels(line) - rise.pixel : 0;
}
