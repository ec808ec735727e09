export const COLOURS = ['red', 'green', 'blue'] as const;
export type Colour = (typeof COLOURS)[number];

/** The five high-speed pattern generators. */
export const GENERATORS = ['phiA', 'phiB', 'phiC', 'rs', 'cp'] as const;
export type Generator = (typeof GENERATORS)[number];

export const HIGH_SPEED_PINS = ['phiA1', 'phiA2', 'phiB1', 'phiB2', 'phiC1', 'phiC2', 'rs', 'cp'] as const;
export const SH_PINS = ['sh1', 'sh2', 'sh3', 'sh4', 'sh5'] as const;
export const TIMING_PINS = [...HIGH_SPEED_PINS, ...SH_PINS] as const;
export type ShPin = (typeof SH_PINS)[number];
export type TimingPin = (typeof TIMING_PINS)[number];

export const isShPin = (pin: TimingPin): pin is ShPin => pin.startsWith('sh');

/** Both pins of a pair follow one generator. */
export const generatorOf = (pin: Exclude<TimingPin, ShPin>): Generator => pin.replace(/\d/, '') as Generator;

// prettier-ignore
export const SH_STATES = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30] as const;

export const SEQUENCE_LINES = [0, 1, 2, 3] as const;

export const capital = <Name extends string>(name: Name): Capitalize<Name> =>
  (name[0].toUpperCase() + name.slice(1)) as Capitalize<Name>;
