/** Gains and offsets may repeat every 1, 2, 3 or 4 pixels. Kernels take them unrolled to this common multiple. */
export const PATTERN_PIXELS = 12;
