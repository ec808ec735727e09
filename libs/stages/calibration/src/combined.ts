import type { Diagnostic } from '@scantwin/diagnostics';
import type { LoopSettings } from './controller';
import type { Writes } from './knob';
import type { LineStatistics, LoopWindows } from './statistics';

/** One line of one loop. It adds to `writes` and `diagnostics`, and returns its own state. */
export type LoopPart = (
  state: unknown,
  statistics: LineStatistics,
  writes: Writes,
  diagnostics: Diagnostic[],
) => unknown;

/** Loops that run side by side on the same line, each with its state under its own name. */
export const combinedLoops = (
  windows: LoopWindows,
  parts: Readonly<Record<string, LoopPart | undefined>>,
): LoopSettings => ({
  windows,
  step(state, statistics) {
    const writes: Writes = {};
    const diagnostics: Diagnostic[] = [];
    const next: Record<string, unknown> = {};
    for (const [name, part] of Object.entries(parts)) {
      const own = part?.(state[name], statistics, writes, diagnostics);
      if (own !== undefined) next[name] = own;
    }
    return { state: next, writes, diagnostics };
  },
});
