/** In the first 8 KiB of memory, which the arena leaves free. The compiler takes the first KiB to be unused. */
const SCRATCH: usize = 1024;
/** The rest of that holds a row between the two passes of a kernel. */
export const STRIP_ROW: usize = 2048;

/** Gains and offsets repeat after so many pixels, which is three vectors of floats. */
export const PATTERN = 12;

/**
 * A constant that the compiler cannot see through. V8 builds a vector literal or a splat anew each time round a loop;
 * one that came from memory stays in a register.
 */
export function opaque(constant: v128): v128 {
  v128.store(SCRATCH, constant);
  return v128.load(SCRATCH);
}

export function floats(value: f32): v128 {
  return opaque(f32x4.splat(value));
}

export function integers(value: i32): v128 {
  return opaque(i32x4.splat(value));
}

/** Four 16-bit values as floats. */
export function loadLevels(address: usize): v128 {
  return f32x4.convert_i32x4_s(v128.load16x4_u(address));
}

export function clip(x: v128, low: v128, high: v128): v128 {
  return f32x4.pmin(f32x4.pmax(x, low), high);
}

/**
 * Rounds to the nearest integer, for |x| < 2^22. Adding 1.5 × 2^23 leaves the integer in the float's low bits,
 * which is several times quicker than WebAssembly's saturating conversion.
 */
export function toInteger(x: v128, magic: v128): v128 {
  return i32x4.sub(f32x4.add(x, magic), magic);
}

export function roundingMagic(): v128 {
  return floats(12582912);
}

export function mulAdd(a: v128, b: v128, c: v128): v128 {
  return f32x4.add(f32x4.mul(a, b), c);
}

export function floatAt(row: usize, index: i32): v128 {
  return v128.load(row + ((<usize>index) << 2));
}

// @inline
export function addBits(words: usize, bits: v128): void {
  v128.store(words, v128.or(v128.load(words), bits));
}

// @inline
function entry(table: usize, index: usize): usize {
  return table + ((<usize>load<u16>(index)) << 2);
}

/** The floats of a table at four 16-bit indices. */
// @inline
export function lookUp(table: usize, indices: usize): v128 {
  let x = v128.load32_zero(entry(table, indices));
  x = v128.load32_lane(entry(table, indices + 2), x, 1);
  x = v128.load32_lane(entry(table, indices + 4), x, 2);
  return v128.load32_lane(entry(table, indices + 6), x, 3);
}
