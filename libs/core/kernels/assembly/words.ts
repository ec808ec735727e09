import { integers, opaque } from './lanes';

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

export function interleave(out: usize, a: usize, b: usize, c: usize, count: i32, ways: i32): void {
  const end = a + (count << 1);
  if (ways == 1) {
    memory.copy(out, a, count << 1);
  } else if (ways == 2) {
    for (; a < end; a += 16, b += 16, out += 32) {
      const x = v128.load(a);
      const y = v128.load(b);
      v128.store(out, i16x8.shuffle(x, y, 0, 8, 1, 9, 2, 10, 3, 11));
      v128.store(out + 16, i16x8.shuffle(x, y, 4, 12, 5, 13, 6, 14, 7, 15));
    }
  } else {
    const fromA = placesOf(i16x8(0, 3, 6, 1, 4, 7, 2, 5));
    const fromB = placesOf(i16x8(5, 0, 3, 6, 1, 4, 7, 2));
    const fromC = placesOf(i16x8(2, 5, 0, 3, 6, 1, 4, 7));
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

export function deinterleave(a: usize, b: usize, c: usize, stream: usize, count: i32, ways: i32): void {
  const end = a + (count << 1);
  if (ways == 1) {
    memory.copy(a, stream, count << 1);
  } else if (ways == 2) {
    const even = integers(0xffff);
    for (; a < end; a += 16, b += 16, stream += 32) {
      const x = v128.load(stream);
      const y = v128.load(stream + 16);
      v128.store(a, i16x8.narrow_i32x4_u(v128.and(x, even), v128.and(y, even)));
      v128.store(b, i16x8.narrow_i32x4_u(i32x4.shr_u(x, 16), i32x4.shr_u(y, 16)));
    }
  } else {
    const toA = placesOf(i16x8(0, 3, 6, 1, 4, 7, 2, 5));
    const toB = placesOf(i16x8(1, 4, 7, 2, 5, 0, 3, 6));
    const toC = placesOf(i16x8(2, 5, 0, 3, 6, 1, 4, 7));
    for (; a < end; a += 16, b += 16, c += 16, stream += 48) {
      const x = v128.load(stream);
      const y = v128.load(stream + 16);
      const z = v128.load(stream + 32);
      v128.store(a, i8x16.swizzle(blend(x, y, z), toA));
      v128.store(b, i8x16.swizzle(blend(z, x, y), toB));
      v128.store(c, i8x16.swizzle(blend(y, z, x), toC));
    }
  }
}

export function repeat(words: usize, count: i32, word: i32): void {
  const four = integers(word);
  const end = words + (count << 2);
  for (; words + 64 <= end; words += 64) {
    v128.store(words, four);
    v128.store(words + 16, four);
    v128.store(words + 32, four);
    v128.store(words + 48, four);
  }
  for (; words < end; words += 4) store<i32>(words, word);
}

// @inline
function addBits(words: usize, bits: v128): void {
  v128.store(words, v128.or(v128.load(words), bits));
}

export function deposit(words: usize, stream: usize, count: i32, mask: i32, shift: i32): void {
  const kept = integers(mask);
  // V8 sets a shift's count up anew each time, so a product is quicker.
  const scale = integers(1 << shift);
  for (const end = words + (count << 2); words < end; words += 32, stream += 16) {
    addBits(words, i32x4.mul(v128.and(v128.load16x4_u(stream), kept), scale));
    addBits(words + 16, i32x4.mul(v128.and(v128.load16x4_u(stream + 8), kept), scale));
  }
}

export function extract(stream: usize, words: usize, count: i32, mask: i32, shift: i32): void {
  const kept = integers(mask);
  const end = stream + (count << 1);
  if (shift == 0) {
    for (; stream < end; stream += 16, words += 32)
      v128.store(
        stream,
        i16x8.narrow_i32x4_u(v128.and(v128.load(words), kept), v128.and(v128.load(words + 16), kept)),
      );
  }
  for (; stream < end; stream += 16, words += 32) {
    const low = v128.and(i32x4.shr_u(v128.load(words), shift), kept);
    const high = v128.and(i32x4.shr_u(v128.load(words + 16), shift), kept);
    v128.store(stream, i16x8.narrow_i32x4_u(low, high));
  }
}

export function moveBits(out: usize, words: usize, count: i32, mask: i32, shift: i32): void {
  const kept = integers(mask);
  const end = out + (count << 2);
  if (shift >= 0) {
    for (const scale = integers(1 << shift); out < end; out += 32, words += 32) {
      addBits(out, i32x4.mul(v128.and(v128.load(words), kept), scale));
      addBits(out + 16, i32x4.mul(v128.and(v128.load(words + 16), kept), scale));
    }
  } else {
    for (; out < end; out += 32, words += 32) {
      addBits(out, i32x4.shr_u(v128.and(v128.load(words), kept), -shift));
      addBits(out + 16, i32x4.shr_u(v128.and(v128.load(words + 16), kept), -shift));
    }
  }
}

export function combine(words: usize, keys: usize, count: i32, keepMask: i32, keyMask: i32): void {
  const keep = integers(keepMask);
  const keyed = integers(keyMask);
  for (const end = words + ((<usize>count) << 2); words < end; words += 16, keys += 16) {
    v128.store(words, v128.xor(v128.and(v128.load(words), keep), v128.and(v128.load(keys), keyed)));
  }
}

export function flipOnParity(words: usize, count: i32, watchMask: i32, flipMask: i32): void {
  const watched = integers(watchMask);
  const flipped = integers(flipMask);
  for (const end = words + ((<usize>count) << 2); words < end; words += 16) {
    const word = v128.load(words);
    let x = v128.and(word, watched);
    x = v128.xor(x, i32x4.shl(x, 16));
    x = v128.xor(x, i32x4.shl(x, 8));
    x = v128.xor(x, i32x4.shl(x, 4));
    x = v128.xor(x, i32x4.shl(x, 2));
    x = v128.xor(x, i32x4.shl(x, 1));
    v128.store(words, v128.xor(word, v128.and(i32x4.shr_s(x, 31), flipped)));
  }
}

// @inline
function matches(words: usize, mask: v128, wanted: v128): v128 {
  return i32x4.eq(v128.and(v128.load(words), mask), wanted);
}

export function findBit(words: usize, count: i32, mask: i32, wanted: i32): i32 {
  const watched = integers(mask);
  const target = integers(wanted);
  let n = 0;
  for (; n < count; n += 16) {
    const at = words + (n << 2);
    const first = v128.or(matches(at, watched, target), matches(at + 16, watched, target));
    const second = v128.or(matches(at + 32, watched, target), matches(at + 48, watched, target));
    if (v128.any_true(v128.or(first, second))) break;
  }
  while (n < count && (load<i32>(words + (n << 2)) & mask) != wanted) n++;
  return min(n, count);
}

export function pack(out: usize, words: usize, count: i32, bytesPerWord: i32): void {
  const order = opaque(
    bytesPerWord == 2
      ? i8x16(0, 1, 4, 5, 8, 9, 12, 13, 0, 0, 0, 0, 0, 0, 0, 0)
      : bytesPerWord == 3
        ? i8x16(0, 1, 2, 4, 5, 6, 8, 9, 10, 12, 13, 14, 0, 0, 0, 0)
        : i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15),
  );
  for (const end = words + ((<usize>count) << 2); words < end; words += 16, out += bytesPerWord << 2) {
    v128.store(out, i8x16.swizzle(v128.load(words), order));
  }
}

export function unpack(words: usize, bytes: usize, count: i32, bytesPerWord: i32): void {
  const order = opaque(
    bytesPerWord == 2
      ? i8x16(0, 1, -1, -1, 2, 3, -1, -1, 4, 5, -1, -1, 6, 7, -1, -1)
      : bytesPerWord == 3
        ? i8x16(0, 1, 2, -1, 3, 4, 5, -1, 6, 7, 8, -1, 9, 10, 11, -1)
        : i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15),
  );
  for (const end = words + ((<usize>count) << 2); words < end; words += 16, bytes += bytesPerWord << 2) {
    v128.store(words, i8x16.swizzle(v128.load(bytes), order));
  }
}
