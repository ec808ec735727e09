import type { Kernels } from '@scantwin/kernels';
import type { AnalogBlock } from '@scantwin/sensor';
import { type LineShape, linesOf, periodPixels } from '@scantwin/timing';
import { type AnalogState, biasLine, type LineSignal } from './bias';
import type { InputPath } from './input-path';
import type { AnalogSettings } from './settings';

/** The mean of some of a block's levels, which must lie in the kernels' arena. */
export const meanVoltsOf = (kernels: Kernels, block: AnalogBlock, levels: Uint16Array): number =>
  levels.length
    ? block.zeroVolts + (block.voltsPerStep * kernels.sum(levels, levels.length)) / levels.length
    : 0;

/** All that a coupling capacitor feels of one input's line. */
export function lineSignal(
  { bias }: AnalogSettings,
  kernels: Kernels,
  block: AnalogBlock,
  { intervalPixels }: LineShape,
  levels: Uint16Array,
): LineSignal {
  const { fromPixel = 0, toPixel = 0 } = bias.lineClamp ?? {};
  const clamped = levels.subarray(intervalPixels + fromPixel, intervalPixels + toPixel);
  return {
    meanVolts: meanVoltsOf(kernels, block, levels),
    clampedVolts: meanVoltsOf(kernels, block, clamped),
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
  const levels = kernels.arena.reset().row(Uint16Array, longest);
  const signals = linesOf(block).map(({ shape, rows }) =>
    rows.map((row) => {
      levels.set(row);
      return lineSignal(settings, kernels, block, shape, levels.subarray(0, row.length));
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
