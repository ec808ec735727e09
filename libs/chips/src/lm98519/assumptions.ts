import type { Assumptions } from '../assumptions';
import { coreAssumptions } from '../six-channel/assumptions';

export const assumptions = {
  ...coreAssumptions,
  outputEnables: {
    buses: 'the output enables belong to the buses, whatever the red and blue swap',
    colours: 'the output enables follow their colours through the red and blue swap',
  },
} as const satisfies Assumptions;
