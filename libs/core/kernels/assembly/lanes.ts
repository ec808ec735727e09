/** In the first 4 KiB of memory, which the arena leaves free. */
const SCRATCH: usize = 16;
/** The rest of that: room for 1008 floats between the two passes of a kernel. */
export const STRIP_ROW: usize = 64;

/**
 * A constant that the compiler cannot see through. V8 builds a vector literal anew, from two integers, each time round
 * a loop; one that came from memory stays in a register.
 */
export function opaque(constant: v128): v128 {
  v128.store(SCRATCH, constant);
  return v128.load(SCRATCH);
}

/** Four 16-bit values as floats. */
export function loadLevels(address: usize): v128 {
  return f32x4.convert_i32x4_s(v128.load16x4_u(address));
}

/** Stores four integers as 16-bit values, clipped to 0..65535. */
export function storeLevels(address: usize, integers: v128): void {
  v128.store64_lane(address, i16x8.narrow_i32x4_u(integers, integers), 0);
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
  return opaque(f32x4.splat(12582912));
}

export function mulAdd(a: v128, b: v128, c: v128): v128 {
  return f32x4.add(f32x4.mul(a, b), c);
}

export function floatAt(row: usize, index: i32): v128 {
  return v128.load(row + ((<usize>index) << 2));
}
