import type { Assumptions } from '../assumptions';
import { coreAssumptions, LOCK_UP } from '../six-channel/assumptions';

export const assumptions = {
  ...coreAssumptions,
  lockUp: LOCK_UP,
  dllOutsideRange: {
    fails: 'the DLL makes no usable pulse at a position outside table 7',
    samples: 'the DLL makes its pulse at any position',
  },
  startUpMode: {
    silent: 'no pixels are sent until 0x01 bit 3 is set',
    sends: 'pixels are sent before 0x01 bit 3 is set',
  },
} as const satisfies Assumptions;
