import type { Assumptions } from '../assumptions';

/** The assumptions that the LM98620 and the LM98519 share. */
export const coreAssumptions = {
  afePhase: {
    'high-first': "at 3, AFEPHASE is high for the first half of the host's pixel",
    'low-first': "at 3, AFEPHASE is low for the first half of the host's pixel",
  },
} as const satisfies Assumptions;

/** The two chips differ in which reading is the default. */
export const LOCK_UP = {
  never: 'the black loop always brings the coarse DAC back from full scale',
  'high-gain': 'from a total gain of 5, a coarse DAC at full scale stays there',
};
