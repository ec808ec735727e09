const digitsOf = (value: number, digits: number): string =>
  `0x${value.toString(16).toUpperCase().padStart(digits, '0')}`;
/** The digits of every byte, made once because a recording writes two bytes for each frame. */
const BYTES = Array.from({ length: 256 }, (_, value) => digitsOf(value, 2));

export const hex = (value: number, digits = 2): string =>
  (digits === 2 && BYTES[value]) || digitsOf(value, digits);

export const megahertz = (hz: number): string => `${Number((hz / 1e6).toFixed(4))} MHz`;

/** `1 line`, `2 lines`. */
export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;
