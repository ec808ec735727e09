import type { Diagnostic } from '@scantwin/diagnostics';
import type { Kernels, RowViews } from '@scantwin/kernels';
import type { AnalogBlock } from '@scantwin/sensor';
import { type LineShape, periodPixels } from '@scantwin/timing';
import { type AnalogState, coast } from './bias';
import { biasProblems, type HeldLevel } from './held-level';
import type { InputPath } from './input-path';
import type { AnalogSettings } from './settings';

/** What became of one of the sensor's outputs in one line. */
export interface InputFigures {
  readonly input: string;
  /** The sensor's active pixels that the line holds. Dummy and optical black ones are not counted. */
  readonly pixels: number;
  /** How many of those are saturated, under the ADC's range, and over it. */
  readonly saturated: number;
  readonly under: number;
  readonly over: number;
  /** From the sensor's volts to codes in the middle of the line: as the registers set it, and as it is sampled. */
  readonly lsbPerVolt: number;
  readonly sampledLsbPerVolt: number;
  /** The code, before clipping, of a pixel with no charge. */
  readonly blackLsb: number;
  /** The same for the pixels with the lowest offset, where pixels take turns. */
  readonly lowestBlackLsb: number;
  /** The coupling capacitor before and after the line. */
  readonly before: AnalogState[string] | undefined;
  readonly after: AnalogState[string];
  readonly biasProblems: readonly Diagnostic[];
}

/** One channel's line, on its way through the front end. */
interface AmplifiedLine extends Pick<InputFigures, 'before' | 'after'> {
  readonly shape: LineShape;
  readonly scanLine: number;
  readonly held: HeldLevel;
  /** The sensor's levels, and from `signalFrom` on the ADC's input in LSB. */
  readonly levels: RowViews<Uint16Array>;
  readonly signal: RowViews<Float32Array>;
  readonly signalFrom: number;
}

/** A pixel that is out of range by less than this share of the range loses nothing that a picture shows. */
const CLIP_MARGIN = 0.001;
/** Noise and transfer loss spread saturated pixels a little below the sensor's limit. */
const SATURATED_SHARE = 0.99;

/** Measures the lines of one block. */
export class Gauge {
  private readonly counts: Uint32Array;
  private readonly saturatedLevel: number;

  constructor(
    private readonly settings: AnalogSettings,
    private readonly path: InputPath,
    { zeroVolts, voltsPerStep }: AnalogBlock,
    private readonly kernels: Kernels,
  ) {
    this.counts = kernels.arena.row(Uint32Array, 2);
    const level = (SATURATED_SHARE * path.rig.sensor.saturationVolts - zeroVolts) / voltsPerStep;
    this.saturatedLevel = Math.min(Math.round(level), 0xffff);
  }

  /** Undefined for an input that no sensor is wired to. */
  measure(channel: number, line: AmplifiedLine): InputFigures | undefined {
    const { settings, kernels, counts } = this;
    const { sensor, wiring } = this.path.rig;
    const { input, gains } = settings.channels[channel];
    if (!wiring.outputs.includes(input)) return undefined;
    const { shape, held, levels, signal, before, after } = line;
    const leadPixels = Math.min(sensor.dummyPixels + sensor.blackPixels, shape.readoutPixels);
    const pixels = Math.min(sensor.activePixels / sensor.taps, shape.readoutPixels - leadPixels);
    const from = shape.intervalPixels + leadPixels;
    const spans = gains[line.scanLine % gains.length];
    let middle = spans.length - 1;
    while (middle > 0 && spans[middle].fromPixel > leadPixels + pixels / 2) middle--;
    const { steps } = spans[middle];
    const sums = { digitalLsb: 0, lsbPerVolt: 0, blackLsb: 0 };
    let lowestBlackLsb = Infinity;
    for (const step of steps) {
      const blackLsb = step.offsetLsb + step.digitalOffsetLsb + step.lsbPerVolt * held.volts;
      sums.digitalLsb += step.digitalOffsetLsb;
      sums.lsbPerVolt += step.lsbPerVolt;
      sums.blackLsb += blackLsb;
      lowestBlackLsb = Math.min(lowestBlackLsb, blackLsb);
    }

    // The digital offset is added after the ADC, and can push codes out of range at one end.
    const topLsb = (1 << settings.adc.bits) - 1;
    const digitalLsb = sums.digitalLsb / steps.length;
    const lowestLsb = Math.max(-digitalLsb, 0) - CLIP_MARGIN * topLsb;
    const highestLsb = topLsb - Math.max(digitalLsb, 0) + CLIP_MARGIN * topLsb;
    kernels.countOutside(counts, signal.from(line.signalFrom + from), pixels, lowestLsb, highestLsb);
    const lsbPerVolt = sums.lsbPerVolt / steps.length;
    return {
      input,
      pixels,
      saturated: kernels.countAbove(levels.from(from), pixels, this.saturatedLevel),
      under: counts[0],
      over: counts[1],
      lsbPerVolt,
      sampledLsbPerVolt: lsbPerVolt * (held.own + held.before),
      blackLsb: sums.blackLsb / steps.length,
      lowestBlackLsb,
      before,
      after,
      biasProblems: biasProblems(settings, input, held, after.meanVolts, periodPixels(shape)),
    };
  }
}

/** A capacitor that needs longer than this is not starting up: its clamp is too weak. */
const START_UP_LINES = 4096;

/** The coupling capacitors once they have charged. One that did not move as a charging one does stays as it is. */
export function settled(
  settings: AnalogSettings,
  path: InputPath,
  shape: LineShape,
  figures: readonly InputFigures[],
): AnalogState {
  const now = Object.fromEntries(figures.map(({ input, after }) => [input, after]));
  const [next, last] = [1, START_UP_LINES].map((lines) => coast(settings, path, now, shape, lines));
  return Object.fromEntries(
    figures.map(({ input, before, after }) => {
      const expectedVolts = next[input].restVolts - after.restVolts;
      const isCharging = !before || (after.restVolts - before.restVolts) / expectedVolts > 0.5;
      return [input, isCharging ? last[input] : after];
    }),
  );
}
