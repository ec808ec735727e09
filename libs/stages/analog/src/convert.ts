import { type Kernels, PATTERN_PIXELS, RandomSource, RowViews, type Workspace } from '@scantwin/kernels';
import type { AnalogBlock } from '@scantwin/sensor';
import { type LineBlock, type LineRows, type LineShape, linesOf, periodPixels } from '@scantwin/timing';
import { AdcNoise, MAX_PART_PIXELS } from './adc-noise';
import { type AnalogState, biasLine, type InputState } from './bias';
import { loadClampedPixels } from './clamp-load';
import { GainSpans } from './gain-spans';
import { type HeldLevel, heldLevel, perfectlyHeld } from './held-level';
import type { InputPath } from './input-path';
import { Gauge, type InputFigures } from './line-figures';
import { lineSignal, meanVoltsOf } from './line-signal';
import { MAX_LAG } from './sampling';
import type { AnalogSettings } from './settings';

/** Kernels write whole vectors, so a span that starts a row's neighbour needs this much room before it. */
const LEAD = 4;

/** A line's levels start here in their row, after copies of the first. */
const FIRST_LEVEL = MAX_LAG + 1;

/** What one channel keeps for a block. */
interface Channel {
  readonly spans: GainSpans;
  readonly noiseSource: RandomSource;
  /** The ADC's input in LSB, from `LEAD` on. */
  readonly signal: RowViews<Float32Array>;
}

/** Takes one block through the front end, a line at a time. */
class Converter {
  /** For each line so far. A perfect source is not measured. */
  readonly figures: InputFigures[][] = [];
  readonly state: Record<string, InputState>;
  private readonly gauge: Gauge | undefined;
  private readonly channels: Channel[];
  private readonly thresholdKey: number;
  private readonly paddedLevels: RowViews<Uint16Array>;
  private readonly levels: RowViews<Uint16Array>;
  private readonly leak: RowViews<Float32Array>;
  private readonly noise: AdcNoise;
  private readonly codes: RowViews<Uint16Array>;
  private readonly pattern: Float32Array;

  constructor(
    private readonly settings: AnalogSettings,
    private readonly path: InputPath | undefined,
    state: AnalogState,
    private readonly block: AnalogBlock,
    private readonly kernels: Kernels,
  ) {
    const arena = kernels.arena.reset();
    const longest = block.lines.reduce((most, line) => Math.max(most, periodPixels(line)), 0);
    this.state = { ...state };
    this.channels = settings.channels.map(({ input, gains }) => ({
      spans: new GainSpans(gains),
      noiseSource: new RandomSource(settings.seed, `front end noise ${input}`),
      signal: arena.views(Float32Array, LEAD + longest),
    }));
    this.thresholdKey = new RandomSource(settings.seed, 'adc thresholds').bits();
    this.paddedLevels = arena.views(Uint16Array, FIRST_LEVEL + longest + MAX_LAG);
    this.levels = new RowViews(this.paddedLevels.from(FIRST_LEVEL));
    this.leak = arena.views(Float32Array, longest);
    this.noise = new AdcNoise(settings, longest, kernels);
    this.codes = arena.views(Uint16Array, longest);
    this.pattern = arena.row(Float32Array, 2 * PATTERN_PIXELS);
    this.gauge = path && new Gauge(settings, path, block, kernels);
  }

  line(index: number, { shape, rows }: LineRows, out: LineRows): void {
    const scanLine = this.block.start.scanLine + index;
    const figures: InputFigures[] = [];
    const held: HeldLevel[] = [];
    for (let channel = 0; channel < rows.length; channel++) {
      const { input } = this.settings.channels[channel];
      const before = this.state[input];
      this.load(rows[channel]);
      held.push(this.hold(channel, shape, scanLine));
      this.amplify(channel, held[channel], shape, scanLine);
      const measured = this.gauge?.measure(channel, {
        shape,
        scanLine,
        held: held[channel],
        levels: this.levels,
        signal: this.channels[channel].signal,
        signalFrom: LEAD,
        before,
        after: this.state[input],
      });
      if (measured) figures.push(measured);
    }
    this.figures.push(figures);
    for (let channel = 0; channel < rows.length; channel++) {
      this.digitise(channel, held[channel], shape, scanLine, this.block.start.line + index);
      out.rows[channel].set(this.codes.upTo(periodPixels(shape)));
      this.settings.channels[channel].rewrite?.(out.rows[channel], shape.intervalPixels);
    }
  }

  /** Puts a row in `levels`, with copies of its ends around it for samples that fall early or late. */
  private load(row: Uint16Array): void {
    const padded = this.paddedLevels.whole;
    padded.set(row, FIRST_LEVEL);
    for (let n = 0; n < FIRST_LEVEL; n++) padded[n] = row[0];
    for (let n = 0; n < MAX_LAG; n++) padded[FIRST_LEVEL + row.length + n] = row[row.length - 1];
  }

  /** The input's bias, and what sampling makes of it. It moves `state` on. */
  private hold(index: number, shape: LineShape, scanLine: number): HeldLevel {
    const { settings, path, kernels, block, levels } = this;
    if (!path) return perfectlyHeld;
    const channel = settings.channels[index];
    const signal = lineSignal(settings, kernels, block, shape, levels);
    const bias = biasLine(settings, path, channel, this.state, shape, signal);
    this.state[channel.input] = { restVolts: bias.endVolts, meanVolts: signal.meanVolts };
    const fold = path.lines[scanLine % path.lines.length].folds[index];
    const held = heldLevel(settings, path, fold, bias, periodPixels(shape));
    if (!channel.offsetClamp) return held;
    const from = shape.intervalPixels + channel.offsetClamp.fromPixel;
    const to = shape.intervalPixels + Math.min(channel.offsetClamp.toPixel, shape.readoutPixels);
    if (to <= from) return held;
    const meanVolts = meanVoltsOf(kernels, block, levels, from, to);
    const seenVolts = Math.min(Math.max(meanVolts, held.lowestVolts), held.highestVolts);
    return { ...held, volts: -(held.own + held.before) * seenVolts - held.voltsPerPixel * from };
  }

  /** Sampling, offset DAC and PGA. Leaves the ADC's input in the channel's `signal`. */
  private amplify(channel: number, held: HeldLevel, shape: LineShape, scanLine: number): void {
    const { kernels, pattern } = this;
    const { zeroVolts, voltsPerStep } = this.block;
    const { spans, signal } = this.channels[channel];
    if (this.path) {
      const readout = this.levels.from(shape.intervalPixels);
      loadClampedPixels(
        this.settings,
        this.path.network,
        readout,
        shape.readoutPixels,
        -zeroVolts / voltsPerStep,
      );
    }
    const lag = Math.min(Math.max(held.lag, -MAX_LAG), MAX_LAG);
    for (const { from, to, steps } of spans.inLine(scanLine, shape)) {
      const standingVolts = held.volts + (held.own + held.before) * zeroVolts + held.voltsPerPixel * from;
      for (let n = 0; n < PATTERN_PIXELS; n++) {
        const { lsbPerVolt, offsetLsb } = steps[n];
        pattern[n] = lsbPerVolt;
        pattern[PATTERN_PIXELS + n] = offsetLsb + lsbPerVolt * standingVolts;
      }
      kernels.sample(
        signal.from(LEAD + from),
        this.paddedLevels.from(FIRST_LEVEL + from - lag - 1),
        pattern,
        to - from,
        held.own * voltsPerStep,
        held.before * voltsPerStep,
        held.voltsPerPixel,
        (held.lowestVolts - zeroVolts) / voltsPerStep,
        (held.highestVolts - zeroVolts) / voltsPerStep,
      );
    }
    signal.whole[LEAD - 1] = signal.whole[LEAD];
  }

  /** What leaks into a channel, as one signal and its share. Several are clipped to the ADC's range as one. */
  private leakInto(
    channel: number,
    pixels: number,
  ): { row: RowViews<Float32Array>; first: number; share: number } {
    const { channels } = this;
    const { crosstalk, farCrosstalk = 0 } = this.settings.adc;
    const { neighbour } = this.settings.channels[channel];
    if (!neighbour) return { row: channels[channel].signal, first: LEAD, share: 0 };
    const near = channels[neighbour.channel].signal;
    const first = neighbour.pixelBefore ? LEAD - 1 : LEAD;
    if (!neighbour.far || farCrosstalk === 0) return { row: near, first, share: crosstalk };
    const share = crosstalk + 2 * farCrosstalk;
    this.kernels.mix(
      this.leak.whole,
      near.from(first),
      channels[neighbour.far[0]].signal.from(LEAD),
      channels[neighbour.far[1]].signal.from(LEAD),
      pixels,
      crosstalk / share,
      farCrosstalk / share,
      farCrosstalk / share,
    );
    return { row: this.leak, first: 0, share };
  }

  /** Crosstalk, noise, the ADC and the digital offset. Leaves the result in `codes`. */
  private digitise(channel: number, held: HeldLevel, shape: LineShape, scanLine: number, line: number): void {
    const { kernels, pattern } = this;
    const { ideal, adc, bias } = this.settings;
    const { spans, noiseSource, signal } = this.channels[channel];
    const leak = this.leakInto(channel, periodPixels(shape));
    this.noise.draw(noiseSource, line, periodPixels(shape));

    for (const span of spans.inLine(scanLine, shape)) {
      for (let n = 0; n < PATTERN_PIXELS; n++) {
        const { noiseLsbRms, lsbPerVolt, digitalOffsetLsb } = span.steps[n];
        const resetNoiseLsb = held.noiseVoltsRms * lsbPerVolt;
        pattern[n] = Math.sqrt(noiseLsbRms * noiseLsbRms + resetNoiseLsb * resetNoiseLsb);
        pattern[PATTERN_PIXELS + n] = digitalOffsetLsb;
      }
      for (let from = span.from; from < span.to; from += MAX_PART_PIXELS) {
        const to = Math.min(from + MAX_PART_PIXELS, span.to);
        const noise = this.noise.part(from, to, signal.from(LEAD + from - 1), pattern);
        kernels.digitise(
          this.codes.from(from),
          signal.from(LEAD + from),
          leak.row.from(leak.first + from),
          noise.values,
          noise.picks,
          pattern,
          to - from,
          (1 << adc.bits) - 1,
          leak.share,
          adc.bowLsb,
          adc.twistLsb + (this.path && !ideal ? bias.bufferTwistLsb : 0),
          adc.thresholdJitterLsb,
          this.thresholdKey,
        );
      }
    }
  }
}

/** The second stage: from the levels at the inputs to the ADC's codes. `path` is undefined for a perfect source. */
export function convertBlock(
  settings: AnalogSettings,
  path: InputPath | undefined,
  state: AnalogState,
  analog: AnalogBlock,
  { kernels, memory }: Workspace,
): { state: AnalogState; block: LineBlock; figures: InputFigures[][] } {
  const { start, lines, channels } = analog;
  const block = { start, lines, channels, values: memory.levels(analog.values.length) };
  const converter = new Converter(settings, path, state, analog, kernels);
  const out = linesOf(block);
  linesOf(analog).forEach((line, index) => converter.line(index, line, out[index]));
  return { state: converter.state, block, figures: converter.figures };
}
