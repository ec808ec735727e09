import type { Plan } from '@scantwin/board';
import { type LinkSettings, laneValues, type WordBlock } from '@scantwin/link';
import { type Bit, type LineSlot, pinEdges, type Spread, spreadLagPixels } from '@scantwin/timing';
import type { Vcd } from './vcd';

/** Part of one line, and where it goes in the file. */
export interface Stretch {
  readonly slot: LineSlot;
  /** In pixels from the start of the SH interval. */
  readonly from: number;
  readonly to: number;
  readonly startSeconds: number;
}

/** When a point of the line comes, on a clock that may be spread. */
export function clockOf(
  { timing }: Plan,
  { slot, from, startSeconds }: Stretch,
  spread: Spread | undefined,
): (pixel: number) => number {
  const lag = (sweep: Spread | undefined, pixel: number): number =>
    sweep ? spreadLagPixels(sweep, slot.scanPixel, pixel) : 0;
  return (pixel) =>
    startSeconds + (pixel - from + lag(spread, pixel) - lag(timing.spread, from)) / timing.pixelClockHz;
}

/** The sensor's clocks, and each input's CLAMP and SAMPLE. */
export function drawTiming(vcd: Vcd, plan: Plan, stretch: Stretch): void {
  const { slot, from, to } = stretch;
  const at = clockOf(plan, stretch, plan.timing.spread);
  for (const [name, pin] of Object.entries(slot.program.pins)) {
    for (const { pixel, level } of pinEdges(slot.program, pin, from, to)) vcd.set(name, at(pixel), level);
  }
  for (const { input, clamp, sample } of plan.analog.channels) {
    for (const [name, pulse] of [
      [`CLAMP_${input}`, clamp],
      [`SAMPLE_${input}`, sample],
    ] as const) {
      vcd.set(name, at(from), 0);
      // A late pixel phase carries a pulse over from the pixel before.
      for (let pixel = from - 1; pulse && pixel < to; pixel++) {
        if (pixel + pulse.stop <= from || pixel + pulse.start >= to) continue;
        vcd.set(name, at(Math.max(pixel + pulse.start, from)), 1);
        vcd.set(name, at(Math.min(pixel + pulse.stop, to)), 0);
      }
    }
  }
}

/** The link's bits, one pipeline latency after their pixels. `firstWord` is the line's, in the block. Returns when they end. */
export function drawLink(
  vcd: Vcd,
  plan: Plan,
  link: LinkSettings,
  stretch: Stretch,
  block: WordBlock,
  firstWord: number,
): number {
  const { wordsPerPixel, lanes } = block.format;
  const [from, to] = [stretch.from * wordsPerPixel, stretch.to * wordsPerPixel];
  const values = laneValues(block, firstWord + from, firstWord + to);
  const clock = clockOf(plan, stretch, link.spread);
  const at = (word: number): number => clock((word + link.latencyWords) / wordsPerPixel);
  for (const { name, slots, pins } of lanes) {
    const delay = slots.every((slot) => slot < 0) ? (link.clockDelaySeconds ?? 0) : 0;
    values[name].forEach((value, word) => {
      for (let slot = 0; slot < slots.length; slot++) {
        const seconds = at(from + word + (Math.floor(slot / pins) * pins) / slots.length) + delay;
        vcd.set(
          pins === 1 ? name : `${name}${pins - 1 - (slot % pins)}`,
          seconds,
          ((value >>> (slots.length - 1 - slot)) & 1) as Bit,
        );
      }
    });
  }
  return at(to);
}
