import type { Figures, Sections } from '../six-channel/figures';

/** Datasheet 6.5 and 6.6, typical. */
export const figures: Figures = {
  maxAdcHz: 70e6,
  cdacVolts: 0.281,
  fdacVolts: { small: 0.0595, large: 0.111 },
  snrDb: [68.5, 58.5],
  inlLsb: { highest: [0.8, 1.4], lowest: [-0.6, -1.4] },
  dnlLsb: [0.4, 0.65],
  colourMismatch: 0.0024,
  pgaError: 0.006,
  crosstalk: { pair: 0.002, colour: 0.0007 },
  latencyAdcClocks: { direct: 11, doubled: 11 },
  windowDelayPixels: 6,
  powerMilliwatts: { active: 1020, down: 159, downWithoutClock: 23 },
};

export const LVDS_SWING_VOLTS = 0.3;
export const GPI_LATENCY_ADC_CLOCKS = 3;

export const sections: Sections = {
  bias: '7.3.1',
  protection: '9.1',
  black: '7.3.6.2',
  white: '7.3.8',
  clocks: '7.4.4',
  timing: '7.5.2',
  patterns: '7.5.9',
  serial: '7.5.9.5',
  registers: '7.6',
};
