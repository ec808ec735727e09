import { diagnostic } from '@scantwin/diagnostics';
import type { LoopSettings } from './controller';
import { blackOf, type LoopWindows, type RowStatistics } from './statistics';

/** A black loop that never ends: each line adds a share of its error to a sum, which sets one DAC. */
export interface Integrator {
  readonly window: LoopWindows['black'];
  readonly targetLsb: number;
  /** The DAC steps that one LSB of error adds. The loop does not know what a step is worth. */
  readonly stepsPerLsb: number;
  /** The DAC's present setting, from −`maxSteps` to `maxSteps`. */
  readonly steps: number;
  readonly maxSteps: number;
  /** How much further than its last step a real DAC may reach. An error within this is no fault of the host's. */
  readonly slackLsb: number;
  /** The register codes for a setting. */
  writesFor(steps: number): Readonly<Record<string, number>>;
  readonly section: string;
  /** What to do about a target that is out of reach. */
  readonly advice: string;
}

interface IntegratorState {
  /** It keeps the fractions of a step, or a small share would stall short of the target. */
  readonly sum: number;
  readonly stuckLines: number;
}

/** Noise may push the DAC against its end for a line or two. An error above this, for so many lines, is no noise. */
const STUCK_LSB = 1;
const STUCK_LINES = 4;

export const blackErrorLsb = (targetLsb: number, row: RowStatistics): number => targetLsb - blackOf(row);

export const integratorLoop = (loop: Integrator): LoopSettings => ({
  windows: { black: loop.window },
  step(state, [row]) {
    const { steps, maxSteps, targetLsb, section, advice } = loop;
    const kept = state.integrator as IntegratorState | undefined;
    // The host may have set the DAC while the loop was off.
    const before = kept && Math.round(kept.sum) === steps ? kept : { sum: steps, stuckLines: 0 };
    const errorLsb = blackErrorLsb(targetLsb, row);
    const sum = Math.min(Math.max(before.sum + errorLsb * loop.stepsPerLsb, -maxSteps), maxSteps);
    const isStuck =
      steps === Math.sign(errorLsb) * maxSteps && Math.abs(errorLsb) > STUCK_LSB + loop.slackLsb;
    const stuckLines = isStuck ? Math.min(before.stuckLines + 1, STUCK_LINES) : 0;
    const message = `the black level stays ${errorLsb > 0 ? 'below' : 'above'} its target of ${targetLsb}: the offset DAC is at the end of its range`;
    return {
      state: { ...state, integrator: { sum, stuckLines } },
      writes: loop.writesFor(Math.round(sum)),
      diagnostics:
        stuckLines === STUCK_LINES
          ? [diagnostic('calibration-out-of-reach', message, { section, advice })]
          : [],
    };
  },
});
