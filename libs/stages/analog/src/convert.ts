import { type Kernels, PATTERN_PIXELS, RandomSource, type Workspace } from '@scantwin/kernels';
import type { AnalogBlock } from '@scantwin/sensor';
import { type LineBlock, type LineRows, type LineShape, linesOf, periodPixels } from '@scantwin/timing';
import { type AnalogState, biasLine } from './bias';
import { loadClampedPixels } from './clamp-load';
import { type HeldLevel, heldLevel, perfectlyHeld } from './held-level';
import type { InputPath } from './input-path';
import { Gauge, type InputFigures } from './line-figures';
import type { AnalogSettings, GainStep } from './settings';

/** How many pixels early or late a sample may fall. */
const MAX_LAG = 16;
/** Kernels write whole vectors, so a span that starts a row's neighbour needs this much room before it. */
const LEAD = 4;

/** Takes one block through the front end, a line at a time. */
class Converter {
  /** For each line so far. A perfect source is not measured. */
  readonly figures: InputFigures[][] = [];
  private readonly gauge: Gauge | undefined;
  private readonly levels: Uint16Array;
  private readonly signals: Float32Array[];
  private readonly leak: Float32Array;
  private readonly noise: Float32Array;
  private readonly codes: Uint16Array;
  private readonly pattern: Float32Array;
  private readonly stepShares: Float32Array;

  constructor(
    private readonly settings: AnalogSettings,
    private readonly path: InputPath | undefined,
    public state: AnalogState,
    private readonly block: AnalogBlock,
    private readonly kernels: Kernels,
  ) {
    const arena = kernels.arena.reset();
    const longest = block.lines.reduce((most, line) => Math.max(most, periodPixels(line)), 0);
    this.levels = arena.row(Uint16Array, longest + 2 * MAX_LAG + 1);
    this.signals = settings.channels.map(() => arena.row(Float32Array, LEAD + longest));
    this.leak = arena.row(Float32Array, longest);
    this.noise = arena.row(Float32Array, longest).fill(0);
    this.codes = arena.row(Uint16Array, longest);
    this.pattern = arena.row(Float32Array, 2 * PATTERN_PIXELS);
    this.stepShares = arena.row(Float32Array, PATTERN_PIXELS);
    this.gauge = path && new Gauge(settings, path, block, kernels);
  }

  line(index: number, { shape, rows }: LineRows, out: LineRows): void {
    const scanLine = this.block.start.scanLine + index;
    this.figures.push([]);
    const held = rows.map((row, channel) => this.amplify(channel, row, shape, scanLine));
    held.forEach((level, channel) => {
      this.digitise(channel, level, shape, scanLine, this.block.start.line + index);
      out.rows[channel].set(this.codes.subarray(0, periodPixels(shape)));
      this.settings.channels[channel].rewrite?.(out.rows[channel], shape.intervalPixels);
    });
  }

  /** Input bias, sampling, offset DAC and PGA. Leaves the ADC's input, in LSB, in `signals`. */
  private amplify(channel: number, row: Uint16Array, shape: LineShape, scanLine: number): HeldLevel {
    const { kernels, levels, pattern } = this;
    const { zeroVolts, voltsPerStep } = this.block;
    const first = MAX_LAG + 1;
    levels.fill(row[0], 0, first).set(row, first);
    levels.fill(row[row.length - 1], first + row.length, first + row.length + MAX_LAG);
    const own = levels.subarray(first, first + row.length);
    const before = this.state;
    const held = this.hold(channel, own, shape, scanLine);
    if (this.path) {
      const readout = levels.subarray(first + shape.intervalPixels, first + row.length);
      loadClampedPixels(this.settings, this.path.network, readout, -zeroVolts / voltsPerStep);
    }

    const lag = Math.min(Math.max(held.lag, -MAX_LAG), MAX_LAG);
    const toLevel = (volts: number): number =>
      Number.isFinite(volts) ? (volts - zeroVolts) / voltsPerStep : volts;
    const signal = this.signals[channel];

    this.eachSpan(channel, shape, scanLine, (from, to, stepAt) => {
      const standingVolts = held.volts + (held.own + held.before) * zeroVolts + held.voltsPerPixel * from;
      for (let n = 0; n < PATTERN_PIXELS; n++) {
        pattern[n] = stepAt(n).lsbPerVolt;
        pattern[PATTERN_PIXELS + n] = stepAt(n).offsetLsb + stepAt(n).lsbPerVolt * standingVolts;
      }
      kernels.sample(
        signal.subarray(LEAD + from),
        levels.subarray(first + from - lag - 1),
        pattern,
        to - from,
        held.own * voltsPerStep,
        held.before * voltsPerStep,
        held.voltsPerPixel,
        toLevel(held.lowestVolts),
        toLevel(held.highestVolts),
      );
    });
    signal[LEAD - 1] = signal[LEAD];
    const line = { shape, scanLine, held, levels: own, signal: signal.subarray(LEAD) };
    const figures = this.gauge?.measure(channel, line, before, this.state);
    if (figures) this.figures.at(-1)?.push(figures);
    return held;
  }

  private hold(index: number, levels: Uint16Array, shape: LineShape, scanLine: number): HeldLevel {
    const { settings, path, kernels, block } = this;
    if (!path) return perfectlyHeld;
    const meanOf = (part: Uint16Array): number =>
      part.length ? block.zeroVolts + (block.voltsPerStep * kernels.sum(part, part.length)) / part.length : 0;
    const { fromPixel = 0, toPixel = 0 } = settings.bias.lineClamp ?? {};
    const meanVolts = meanOf(levels);
    const clampedVolts = meanOf(
      levels.subarray(shape.intervalPixels + fromPixel, shape.intervalPixels + toPixel),
    );
    const channel = settings.channels[index];
    const bias = biasLine(settings, path, channel, this.state, shape, { meanVolts, clampedVolts });
    this.state = { ...this.state, [channel.input]: { restVolts: bias.endVolts, meanVolts } };
    const held = heldLevel(
      settings,
      path,
      path.lines[scanLine % path.lines.length].folds[index],
      bias,
      levels.length,
    );
    if (!channel.offsetClamp) return held;
    const from = shape.intervalPixels + channel.offsetClamp.fromPixel;
    const under = levels.subarray(from, shape.intervalPixels + channel.offsetClamp.toPixel);
    if (under.length === 0) return held;
    const seenVolts = Math.min(Math.max(meanOf(under), held.lowestVolts), held.highestVolts);
    return { ...held, volts: -(held.own + held.before) * seenVolts - held.voltsPerPixel * from };
  }

  /** What leaks into a channel, as one signal and its share. Several are clipped to the ADC's range as one. */
  private leakInto(channel: number, pixels: number): { signal: Float32Array; share: number } {
    const { crosstalk, farCrosstalk = 0 } = this.settings.adc;
    const { neighbour } = this.settings.channels[channel];
    if (!neighbour) return { signal: this.signals[channel].subarray(LEAD), share: 0 };
    const near = this.signals[neighbour.channel].subarray(LEAD - Number(neighbour.pixelBefore));
    if (!neighbour.far || farCrosstalk === 0) return { signal: near, share: crosstalk };
    const share = crosstalk + 2 * farCrosstalk;
    const [a, b] = neighbour.far.map((far) => this.signals[far].subarray(LEAD));
    this.kernels.mix(
      this.leak,
      near,
      a,
      b,
      pixels,
      crosstalk / share,
      farCrosstalk / share,
      farCrosstalk / share,
    );
    return { signal: this.leak, share };
  }

  /** Crosstalk, noise, the ADC and the digital offset. Leaves the result in `codes`. */
  private digitise(channel: number, held: HeldLevel, shape: LineShape, scanLine: number, line: number): void {
    const { kernels, noise, pattern, signals } = this;
    const { seed, ideal, adc, bias, channels } = this.settings;
    const { input } = channels[channel];
    const leak = this.leakInto(channel, periodPixels(shape));
    if (!ideal)
      new RandomSource(seed, `front end noise ${input}`).gaussian(
        kernels,
        noise.subarray(0, periodPixels(shape)),
        line,
      );
    const thresholdKey = new RandomSource(seed, 'adc thresholds').bits();

    this.eachSpan(channel, shape, scanLine, (from, to, stepAt) => {
      for (let n = 0; n < PATTERN_PIXELS; n++) {
        const { noiseLsbRms, lsbPerVolt, digitalOffsetLsb } = stepAt(n);
        const resetNoiseLsb = held.noiseVoltsRms * lsbPerVolt;
        pattern[n] = Math.sqrt(noiseLsbRms * noiseLsbRms + resetNoiseLsb * resetNoiseLsb);
        pattern[PATTERN_PIXELS + n] = digitalOffsetLsb;
      }
      if (adc.stepNoiseShare) this.addStepNoise(adc.stepNoiseShare, signals[channel], from, to);
      kernels.digitise(
        this.codes.subarray(from),
        signals[channel].subarray(LEAD + from),
        leak.signal.subarray(from),
        noise.subarray(from),
        pattern,
        to - from,
        (1 << adc.bits) - 1,
        leak.share,
        adc.bowLsb,
        adc.twistLsb + (this.path && !ideal ? bias.bufferTwistLsb : 0),
        adc.thresholdJitterLsb,
        thresholdKey,
      );
    });
  }

  /** Widens each pixel's noise by a share of the ADC input's step from the pixel before. `pattern` has the steady noise. */
  private addStepNoise(share: number, signal: Float32Array, from: number, to: number): void {
    const { pattern, stepShares } = this;
    for (let n = 0; n < PATTERN_PIXELS; n++) stepShares[n] = pattern[n] > 0 ? share / pattern[n] : 0;
    this.kernels.widenNoise(
      this.noise.subarray(from),
      signal.subarray(LEAD + from - 1),
      stepShares,
      to - from,
      2 ** this.settings.adc.bits - 1,
    );
  }

  /** Visits the parts of a line that have their own gains, in order. `stepAt` counts from the part's first pixel. */
  private eachSpan(
    channel: number,
    shape: LineShape,
    scanLine: number,
    visit: (from: number, to: number, stepAt: (n: number) => GainStep) => void,
  ): void {
    const { gains } = this.settings.channels[channel];
    const spans = gains[scanLine % gains.length];
    const startOf = (index: number): number =>
      index === 0
        ? 0
        : shape.intervalPixels + Math.min(spans[index]?.fromPixel ?? Infinity, shape.readoutPixels);
    spans.forEach(({ steps }, index) => {
      const from = startOf(index);
      const phase = (((from - shape.intervalPixels) % steps.length) + steps.length) % steps.length;
      if (startOf(index + 1) > from)
        visit(from, startOf(index + 1), (n) => steps[(phase + n) % steps.length]);
    });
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
