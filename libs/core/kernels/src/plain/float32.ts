export const { fround: f, imul, floor, sqrt } = Math;

export const mulAdd = (a: number, b: number, c: number): number => f(f(a * b) + c);

export const clip = (x: number, low: number, high: number): number => (x < low ? low : x > high ? high : x);

const MAGIC = 1.5 * 2 ** 23;

/** Rounds to the nearest integer, halves to even, for |x| < 2^22. */
export const toInteger = (x: number): number => f(x + MAGIC) - MAGIC;
