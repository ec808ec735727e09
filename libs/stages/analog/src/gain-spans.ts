import { PATTERN_PIXELS } from '@scantwin/kernels';
import type { LineShape } from '@scantwin/timing';
import type { ChannelSettings, GainStep } from './settings';

/** A part of a line that has its own gains. Its pixels count from the start of the SH interval. */
export interface PlacedSpan {
  readonly from: number;
  readonly to: number;
  /** Those of its first `PATTERN_PIXELS` pixels. The rest repeat them. */
  readonly steps: readonly GainStep[];
}

function place(spans: ChannelSettings['gains'][number], shape: LineShape): PlacedSpan[] {
  const startOf = (index: number): number =>
    index === 0
      ? 0
      : shape.intervalPixels + Math.min(spans[index]?.fromPixel ?? Infinity, shape.readoutPixels);
  return spans
    .map(({ steps }, index) => {
      const from = startOf(index);
      const phase = (((from - shape.intervalPixels) % steps.length) + steps.length) % steps.length;
      const pattern: GainStep[] = [];
      for (let n = 0; n < PATTERN_PIXELS; n++) pattern.push(steps[(phase + n) % steps.length]);
      return { from, to: startOf(index + 1), steps: pattern };
    })
    .filter(({ from, to }) => to > from);
}

/** Where one channel's gains lie in each line of a block. */
export class GainSpans {
  /** For each of the lines that take turns. */
  private readonly placed: { readonly shape: LineShape; readonly spans: PlacedSpan[] }[] = [];

  constructor(private readonly gains: ChannelSettings['gains']) {}

  inLine(scanLine: number, shape: LineShape): readonly PlacedSpan[] {
    const turn = scanLine % this.gains.length;
    const known = this.placed.at(turn)?.shape;
    if (known?.intervalPixels !== shape.intervalPixels || known.readoutPixels !== shape.readoutPixels)
      this.placed[turn] = { shape, spans: place(this.gains[turn], shape) };
    return this.placed[turn].spans;
  }
}
