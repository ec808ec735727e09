import type { Assumptions } from '../assumptions';

/** Those that both chips have. */
export const coreAssumptions = {
  afePhase: {
    'high-first': "at 3, AFEPHASE is high for the first half of the host's pixel",
    'low-first': "at 3, AFEPHASE is low for the first half of the host's pixel",
  },
} as const satisfies Assumptions;
