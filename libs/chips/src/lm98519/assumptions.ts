import type { Assumptions } from '../assumptions';
import { coreAssumptions, LOCK_UP } from '../six-channel/assumptions';

export const assumptions = {
  ...coreAssumptions,
  lockUp: { 'high-gain': LOCK_UP['high-gain'], never: LOCK_UP.never },
  outputEnables: {
    buses: 'the output enables belong to the buses, whatever the red and blue swap',
    colours: 'the output enables follow their colours through the red and blue swap',
  },
} as const satisfies Assumptions;
