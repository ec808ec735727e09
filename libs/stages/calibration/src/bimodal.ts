import { appliedLsb, type SteppedKnob, turned, type Writes } from './knob';
import type { RowStatistics } from './statistics';

/** The uncorrected difference between odd and even pixels, summed over the lines of a run. */
export interface BimodalState {
  readonly sumLsb: number;
  readonly lines: number;
}

/** One line's few black pixels are noisier than the offset is large, so the correction is the mean over all lines. */
export function stepBimodal(
  knob: SteppedKnob,
  state: BimodalState | undefined,
  row: RowStatistics,
  writes: Writes,
): BimodalState {
  const sumLsb = (state?.sumLsb ?? 0) + row.oddBlack - row.evenBlack + appliedLsb(knob);
  const lines = (state?.lines ?? 0) + 1;
  writes[knob.field] = turned(knob, knob.zeroCode + Math.round(sumLsb / lines / knob.stepLsb) - knob.code);
  return { sumLsb, lines };
}
