import type { Assumptions } from '../assumptions';

export const assumptions = {
  blackAverage: {
    first: "the black loop averages BLKCLP's first 8 pixels",
    last: "the black loop averages BLKCLP's last 8 pixels",
  },
  bolLow: {
    'runs-on': 'the CFA pattern runs on while BOL is low',
    stops: "every pixel uses line 0's first pair while BOL is low",
  },
  firstCfaLine: {
    line0: 'the first BOL after a reset starts CFA line 0',
    line1: 'the first BOL after a reset starts CFA line 1',
  },
  offsetFormat: {
    'sign-magnitude': 'an offset is a sign and a magnitude',
    'twos-complement': "an offset is in two's complement",
  },
} as const satisfies Assumptions;
