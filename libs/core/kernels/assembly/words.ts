import { addBits, integers, opaque } from './lanes';

export function repeat(words: usize, count: i32, period: i32): void {
  for (let filled = period; filled > 0 && filled < count; filled *= 2)
    memory.copy(words + (filled << 2), words, min(filled, count - filled) << 2);
}

// @inline
function movedLeft(words: usize, kept: v128, scale: v128): v128 {
  return i32x4.mul(v128.and(v128.load(words), kept), scale);
}

// @inline
function movedRight(words: usize, kept: v128, shift: i32): v128 {
  return i32x4.shr_u(v128.and(v128.load(words), kept), shift);
}

export function moveBits(out: usize, words: usize, count: i32, mask: i32, shift: i32): void {
  const kept = integers(mask);
  const end = out + (count << 2);
  if (shift >= 0) {
    for (const scale = integers(1 << shift); out < end; out += 64, words += 64) {
      addBits(out, movedLeft(words, kept, scale));
      addBits(out + 16, movedLeft(words + 16, kept, scale));
      addBits(out + 32, movedLeft(words + 32, kept, scale));
      addBits(out + 48, movedLeft(words + 48, kept, scale));
    }
  } else {
    for (; out < end; out += 64, words += 64) {
      addBits(out, movedRight(words, kept, -shift));
      addBits(out + 16, movedRight(words + 16, kept, -shift));
      addBits(out + 32, movedRight(words + 32, kept, -shift));
      addBits(out + 48, movedRight(words + 48, kept, -shift));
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

// @inline
function foldVector(bytes: usize, earlier: usize): void {
  const far = v128.xor(v128.load(earlier), v128.load(earlier, 16 * 89));
  const near = v128.xor(v128.load(earlier, 16 * 117), v128.load(earlier, 16 * 155));
  v128.store(bytes, v128.xor(v128.load(bytes), v128.xor(far, near)));
}

export function foldCrc(bytes: usize, earlier: usize, count: i32): void {
  for (const end = bytes + count; bytes < end; bytes += 96, earlier += 96) {
    foldVector(bytes, earlier);
    foldVector(bytes + 16, earlier + 16);
    foldVector(bytes + 32, earlier + 32);
    foldVector(bytes + 48, earlier + 48);
    foldVector(bytes + 64, earlier + 64);
    foldVector(bytes + 80, earlier + 80);
  }
}
