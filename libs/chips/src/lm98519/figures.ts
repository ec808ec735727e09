import type { Figures, Sections } from '../six-channel/figures';

/** Datasheet 6.5, typical. */
export const figures: Figures = {
  maxAdcHz: 65e6,
  cdacVolts: 0.277,
  fdacVolts: { small: 0.0595, large: 0.1105 },
  snrDb: [67.5, 55],
  inlLsb: { highest: [0.9, 2], lowest: [-0.75, -1.85] },
  dnlLsb: [0.62, 0.75],
  colourMismatch: 0.0026,
  pgaError: 0.0115,
  crosstalk: { pair: 0.003, colour: 0.008 },
  latencyAdcClocks: { direct: 11, doubled: 10 },
  // 6.6, note 1.
  enableTimeFollowsPort: true,
  windowDelayPixels: 0,
  // The figure without a clock is assumed: the table has only the one with.
  powerMilliwatts: { active: 1041, down: 153, downWithoutClock: 153 },
};

export const sections: Sections = {
  bias: '7.3.1',
  protection: '9.1',
  black: '7.3.5.2',
  white: '7.3.5.4',
  clocks: '7.4.4',
  timing: '7.5.2',
  patterns: '7.5.4',
  serial: '7.5.9',
  registers: '7.6.2',
};
