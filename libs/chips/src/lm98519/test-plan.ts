import { sixChannelPlan } from '../six-channel/test-plan';
import { near } from '../test-plan';

/** Datasheet 6.5. */
export const testPlan = sixChannelPlan({
  adcHz: 65e6,
  sections: { latency: '6.5', black: '7.3.5.2', white: '7.3.5.4' },
  linearity: [
    {
      inlLowest: { min: -2.4, typ: -0.75 },
      inlHighest: { typ: 0.9, max: 1.95 },
      dnlLowest: { min: -0.99, typ: -0.55 },
      dnlHighest: { typ: 0.7, max: 1.5 },
      missingCodes: { max: 0 },
    },
    {
      inlLowest: near(-1.85, 0.75),
      inlHighest: near(2, 0.75),
      dnlLowest: near(-0.65, 0.25),
      dnlHighest: near(0.85, 0.25),
    },
  ],
  snrDb: [67.5, 55],
  rangeVolts: { single: [1.12, 1.19, 1.29], double: [0.55, 0.58, 0.62] },
  lsbPerMillivolt: [0.78, 0.85, 0.92],
  percent: { pgaError: 1.15, colourError: 0.26, colourCrosstalk: 0.8, pairCrosstalk: 0.3 },
  dacMillivolts: { coarse: [255, 277, 300], large: [102, 110.5, 120], small: [51, 59.5, 68] },
  stepMillivolts: { coarse: 18.5, large: 0.109, small: 0.059 },
  doubledLatencyMclks: 5,
});
