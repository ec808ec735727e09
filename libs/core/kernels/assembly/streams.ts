import { addBits, integers, opaque } from './lanes';

// Eight pixels of three rows fill three vectors. In each vector, a row has every third place, and in each the places
// are others. So one swizzle for each row and two blends for each vector do, and x64 has both as single instructions.

/** Places 0, 3 and 6 of `a`, places 1, 4 and 7 of `b`, and the rest of `c`. */
// @inline
function blend(a: v128, b: v128, c: v128): v128 {
  return i16x8.shuffle(i16x8.shuffle(a, b, 0, 9, 2, 3, 12, 5, 6, 15), c, 0, 1, 10, 3, 4, 13, 6, 7);
}

/** The swizzle that takes these 16-bit places. */
// @inline
function placesOf(places: v128): v128 {
  return opaque(i16x8.add(i16x8.mul(places, i16x8.splat(0x0202)), i16x8.splat(0x0100)));
}

const FROM_A = i16x8(0, 3, 6, 1, 4, 7, 2, 5);
const FROM_B = i16x8(5, 0, 3, 6, 1, 4, 7, 2);
const FROM_C = i16x8(2, 5, 0, 3, 6, 1, 4, 7);

// @inline
function firstPairs(a: v128, b: v128): v128 {
  return i16x8.shuffle(a, b, 0, 8, 1, 9, 2, 10, 3, 11);
}

// @inline
function lastPairs(a: v128, b: v128): v128 {
  return i16x8.shuffle(a, b, 4, 12, 5, 13, 6, 14, 7, 15);
}

export function interleave(out: usize, a: usize, b: usize, c: usize, count: i32, ways: i32): void {
  const end = a + (count << 1);
  if (ways == 1) {
    memory.copy(out, a, count << 1);
  } else if (ways == 2) {
    for (; a < end; a += 16, b += 16, out += 32) {
      v128.store(out, firstPairs(v128.load(a), v128.load(b)));
      v128.store(out + 16, lastPairs(v128.load(a), v128.load(b)));
    }
  } else {
    const fromA = placesOf(FROM_A);
    const fromB = placesOf(FROM_B);
    const fromC = placesOf(FROM_C);
    for (; a < end; a += 16, b += 16, c += 16, out += 48) {
      const x = i8x16.swizzle(v128.load(a), fromA);
      const y = i8x16.swizzle(v128.load(b), fromB);
      const z = i8x16.swizzle(v128.load(c), fromC);
      v128.store(out, blend(x, y, z));
      v128.store(out + 16, blend(z, x, y));
      v128.store(out + 32, blend(y, z, x));
    }
  }
}

// @inline
function depositEight(words: usize, codes: v128, kept: v128, scale: v128): void {
  const sent = v128.and(codes, kept);
  addBits(words, i32x4.mul(i32x4.extend_low_i16x8_u(sent), scale));
  addBits(words + 16, i32x4.mul(i32x4.extend_high_i16x8_u(sent), scale));
}

export function deposit(
  words: usize,
  a: usize,
  b: usize,
  c: usize,
  count: i32,
  ways: i32,
  mask: i32,
  shift: i32,
): void {
  const kept = opaque(i16x8.splat(<i16>mask));
  // V8 sets a shift's count up anew each time, so a product is quicker.
  const scale = integers(1 << shift);
  const end = a + (count << 1);
  if (ways == 1) {
    for (; a < end; a += 32, words += 64) {
      depositEight(words, v128.load(a), kept, scale);
      depositEight(words + 32, v128.load(a + 16), kept, scale);
    }
  } else if (ways == 2) {
    for (; a < end; a += 16, b += 16, words += 64) {
      depositEight(words, firstPairs(v128.load(a), v128.load(b)), kept, scale);
      depositEight(words + 32, lastPairs(v128.load(a), v128.load(b)), kept, scale);
    }
  } else {
    const fromA = placesOf(FROM_A);
    const fromB = placesOf(FROM_B);
    const fromC = placesOf(FROM_C);
    for (; a < end; a += 16, b += 16, c += 16, words += 96) {
      const x = i8x16.swizzle(v128.load(a), fromA);
      const y = i8x16.swizzle(v128.load(b), fromB);
      const z = i8x16.swizzle(v128.load(c), fromC);
      depositEight(words, blend(x, y, z), kept, scale);
      depositEight(words + 32, blend(z, x, y), kept, scale);
      depositEight(words + 64, blend(y, z, x), kept, scale);
    }
  }
}

// @inline
function extractEight(words: usize, kept: v128, shift: i32): v128 {
  const low = v128.and(i32x4.shr_u(v128.load(words), shift), kept);
  return i16x8.narrow_i32x4_u(low, v128.and(i32x4.shr_u(v128.load(words + 16), shift), kept));
}

export function extract(
  a: usize,
  b: usize,
  c: usize,
  words: usize,
  count: i32,
  ways: i32,
  mask: i32,
  shift: i32,
): void {
  const kept = integers(mask);
  const end = a + (count << 1);
  if (ways == 1) {
    for (; a < end; a += 32, words += 64) {
      v128.store(a, extractEight(words, kept, shift));
      v128.store(a + 16, extractEight(words + 32, kept, shift));
    }
  } else if (ways == 2) {
    for (const even = integers(0xffff); a < end; a += 16, b += 16, words += 64) {
      const x = extractEight(words, kept, shift);
      const y = extractEight(words + 32, kept, shift);
      v128.store(a, i16x8.narrow_i32x4_u(v128.and(x, even), v128.and(y, even)));
      v128.store(b, i16x8.narrow_i32x4_u(i32x4.shr_u(x, 16), i32x4.shr_u(y, 16)));
    }
  } else {
    const toA = placesOf(i16x8(0, 3, 6, 1, 4, 7, 2, 5));
    const toB = placesOf(i16x8(1, 4, 7, 2, 5, 0, 3, 6));
    const toC = placesOf(i16x8(2, 5, 0, 3, 6, 1, 4, 7));
    for (; a < end; a += 16, b += 16, c += 16, words += 96) {
      const x = extractEight(words, kept, shift);
      const y = extractEight(words + 32, kept, shift);
      const z = extractEight(words + 64, kept, shift);
      v128.store(a, i8x16.swizzle(blend(x, y, z), toA));
      v128.store(b, i8x16.swizzle(blend(z, x, y), toB));
      v128.store(c, i8x16.swizzle(blend(y, z, x), toC));
    }
  }
}
