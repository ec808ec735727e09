import { sixChannelPlan } from '../six-channel/test-plan';
import { near } from '../test-plan';

/** Datasheet 6.5 and 6.6. INL's unit is printed as %, and is read as LSB. */
export const testPlan = sixChannelPlan({
  adcHz: 70e6,
  sections: { latency: '6.6', black: '7.3.6.2', white: '7.3.8' },
  linearity: [
    {
      inlLowest: { min: -1.5, typ: -0.6 },
      inlHighest: { typ: 0.8, max: 1.8 },
      dnlLowest: { min: -0.99, typ: -0.4 },
      dnlHighest: { typ: 0.4, max: 1.6 },
      missingCodes: { max: 0 },
    },
    {
      inlLowest: near(-1.4, 0.75),
      inlHighest: near(1.4, 0.75),
      dnlLowest: near(-0.6, 0.25),
      dnlHighest: near(0.7, 0.25),
    },
  ],
  snrDb: [68.5, 58.5],
  rangeVolts: { single: [1.12, 1.2, 1.28], double: [0.54, 0.58, 0.62] },
  lsbPerMillivolt: [0.79, 0.85, 0.91],
  percent: { pgaError: 0.6, colourError: 0.24, colourCrosstalk: 0.07, pairCrosstalk: 0.2 },
  dacMillivolts: { coarse: [259, 281, 302], large: [103, 111, 120], small: [54, 59.5, 66] },
  stepMillivolts: { coarse: 18.67, large: 0.108, small: 0.058 },
  doubledLatencyMclks: 5.5,
});
