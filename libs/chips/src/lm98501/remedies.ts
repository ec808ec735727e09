import { lowestAndHighest, type Remedies } from '../remedies';
import { pairSpansOf } from './cfa';
import type { Context } from './context';
import { offsetSteps, type Values } from './registers';

export function remediesOf(context: Context, turn: number): Remedies<keyof Values> {
  const { r, conditions } = context;
  const lines = pairSpansOf(context);
  const spans = lines[turn % lines.length];
  // The second span is the one that BOL starts.
  const { pairs } = spans.at(1) ?? spans[0];
  const gains = lowestAndHighest(
    pairs.map((pair) => `gain${pair}` as const),
    (gain) => r[gain],
  );
  const offsets = lowestAndHighest(
    pairs.map((pair) => `offset${pair}` as const),
    (offset) => offsetSteps(r[offset], conditions.hardware),
  );
  // The black loop would undo a write to an offset.
  return {
    'lower-gain': gains.highest,
    'raise-gain': gains.lowest,
    'lower-offset': r.autoBlack ? 'blackLevel' : offsets.highest,
    'raise-offset': r.autoBlack ? 'blackLevel' : offsets.lowest,
  };
}
