import type { Assumptions } from '../assumptions';

export const assumptions = {
  bothModes: {
    hold: 'sample-and-hold wins when CDS is on as well',
    cds: 'CDS wins when sample-and-hold is on as well',
  },
  falseLock: {
    lasts: 'a false lock outlasts the range that caused it',
    clears: 'a false lock ends as soon as the ranges are right',
  },
  holdGating: {
    gated: "CLAMP's edges gate CLPIN in sample-and-hold mode too",
    ungated: 'CLPIN is never gated in sample-and-hold mode',
  },
} as const satisfies Assumptions;
