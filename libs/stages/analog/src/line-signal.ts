import type { Kernels, RowViews } from '@scantwin/kernels';
import type { AnalogBlock } from '@scantwin/sensor';
import { type LineShape, linesOf, periodPixels } from '@scantwin/timing';
import { type AnalogState, biasLine, type LineSignal } from './bias';
import type { InputPath } from './input-path';
import type { AnalogSettings } from './settings';

/** The mean of a line's levels from one pixel up to another. */
export function meanVoltsOf(
  kernels: Kernels,
  { zeroVolts, voltsPerStep }: AnalogBlock,
  levels: RowViews<Uint16Array>,
  from: number,
  to: number,
): number {
  return to > from ? zeroVolts + (voltsPerStep * kernels.sum(levels.from(from), to - from)) / (to - from) : 0;
}

/** All that a coupling capacitor feels of one input's line. */
export function lineSignal(
  { bias }: AnalogSettings,
  kernels: Kernels,
  block: AnalogBlock,
  shape: LineShape,
  levels: RowViews<Uint16Array>,
): LineSignal {
  const from = shape.intervalPixels + (bias.lineClamp?.fromPixel ?? 0);
  const to = shape.intervalPixels + Math.min(bias.lineClamp?.toPixel ?? 0, shape.readoutPixels);
  return {
    meanVolts: meanVoltsOf(kernels, block, levels, 0, periodPixels(shape)),
    clampedVolts: meanVoltsOf(kernels, block, levels, from, to),
  };
}

/**
 * How a block moves the state on, exactly as `convertBlock` does. The levels are read here, and what is returned takes
 * next to no time. So the block after this one need not wait for this one's codes.
 */
export function stateChange(
  settings: AnalogSettings,
  path: InputPath,
  block: AnalogBlock,
  kernels: Kernels,
): (before: AnalogState) => AnalogState {
  const longest = block.lines.reduce((most, line) => Math.max(most, periodPixels(line)), 0);
  const levels = kernels.arena.reset().views(Uint16Array, longest);
  const signals = linesOf(block).map(({ shape, rows }) =>
    rows.map((row) => {
      levels.whole.set(row);
      return lineSignal(settings, kernels, block, shape, levels);
    }),
  );
  return (before) => {
    const state = { ...before };
    block.lines.forEach((shape, line) =>
      signals[line].forEach((signal, index) => {
        const channel = settings.channels[index];
        const { endVolts } = biasLine(settings, path, channel, state, shape, signal);
        state[channel.input] = { restVolts: endVolts, meanVolts: signal.meanVolts };
      }),
    );
    return state;
  };
}
