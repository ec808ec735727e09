export function interleave(out: usize, a: usize, b: usize, c: usize, count: i32, ways: i32): void {
  for (let at = 0; at < count << 1; at += 16, out += ways << 4) {
    const x = v128.load(a + at);
    const y = v128.load(b + at);
    if (ways == 1) {
      v128.store(out, x);
    } else if (ways == 2) {
      v128.store(out, i16x8.shuffle(x, y, 0, 8, 1, 9, 2, 10, 3, 11));
      v128.store(out, i16x8.shuffle(x, y, 4, 12, 5, 13, 6, 14, 7, 15), 16);
    } else {
      const z = v128.load(c + at);
      v128.store(out, i16x8.shuffle(i16x8.shuffle(x, y, 0, 8, 0, 1, 9, 0, 2, 10), z, 0, 1, 8, 3, 4, 9, 6, 7));
      v128.store(
        out,
        i16x8.shuffle(i16x8.shuffle(x, y, 0, 3, 11, 0, 4, 12, 0, 5), z, 10, 1, 2, 11, 4, 5, 12, 7),
        16,
      );
      v128.store(
        out,
        i16x8.shuffle(i16x8.shuffle(x, y, 13, 0, 6, 14, 0, 7, 15, 0), z, 0, 13, 2, 3, 14, 5, 6, 15),
        32,
      );
    }
  }
}

export function deinterleave(a: usize, b: usize, c: usize, stream: usize, count: i32, ways: i32): void {
  for (let at = 0; at < count << 1; at += 16, stream += ways << 4) {
    const x = v128.load(stream);
    const y = v128.load(stream, 16);
    if (ways == 1) {
      v128.store(a + at, x);
    } else if (ways == 2) {
      v128.store(a + at, i16x8.shuffle(x, y, 0, 2, 4, 6, 8, 10, 12, 14));
      v128.store(b + at, i16x8.shuffle(x, y, 1, 3, 5, 7, 9, 11, 13, 15));
    } else {
      const z = v128.load(stream, 32);
      v128.store(
        a + at,
        i16x8.shuffle(i16x8.shuffle(x, y, 0, 3, 6, 9, 12, 15, 0, 0), z, 0, 1, 2, 3, 4, 5, 10, 13),
      );
      v128.store(
        b + at,
        i16x8.shuffle(i16x8.shuffle(x, y, 1, 4, 7, 10, 13, 0, 0, 0), z, 0, 1, 2, 3, 4, 8, 11, 14),
      );
      v128.store(
        c + at,
        i16x8.shuffle(i16x8.shuffle(x, y, 2, 5, 8, 11, 14, 0, 0, 0), z, 0, 1, 2, 3, 4, 9, 12, 15),
      );
    }
  }
}

export function deposit(words: usize, stream: usize, count: i32, mask: i32, shift: i32): void {
  const kept = i32x4.splat(mask);
  for (const end = words + ((<usize>count) << 2); words < end; words += 16, stream += 8) {
    v128.store(words, v128.or(v128.load(words), i32x4.shl(v128.and(v128.load16x4_u(stream), kept), shift)));
  }
}

export function extract(stream: usize, words: usize, count: i32, mask: i32, shift: i32): void {
  const kept = i32x4.splat(mask);
  for (const end = stream + ((<usize>count) << 1); stream < end; stream += 16, words += 32) {
    const low = v128.and(i32x4.shr_u(v128.load(words), shift), kept);
    const high = v128.and(i32x4.shr_u(v128.load(words, 16), shift), kept);
    v128.store(stream, i16x8.narrow_i32x4_u(low, high));
  }
}

export function moveBits(out: usize, words: usize, count: i32, mask: i32, shift: i32): void {
  const kept = i32x4.splat(mask);
  const left = max(shift, 0);
  const right = max(-shift, 0);
  for (const end = out + ((<usize>count) << 2); out < end; out += 16, words += 16) {
    const moved = i32x4.shr_u(i32x4.shl(v128.and(v128.load(words), kept), left), right);
    v128.store(out, v128.or(v128.load(out), moved));
  }
}

export function combine(words: usize, keys: usize, count: i32, keepMask: i32, keyMask: i32): void {
  const keep = i32x4.splat(keepMask);
  const keyed = i32x4.splat(keyMask);
  for (const end = words + ((<usize>count) << 2); words < end; words += 16, keys += 16) {
    v128.store(words, v128.xor(v128.and(v128.load(words), keep), v128.and(v128.load(keys), keyed)));
  }
}

export function flipOnParity(words: usize, count: i32, watchMask: i32, flipMask: i32): void {
  const watched = i32x4.splat(watchMask);
  const flipped = i32x4.splat(flipMask);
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

export function findBit(words: usize, count: i32, mask: i32, wanted: i32): i32 {
  const watched = i32x4.splat(mask);
  const target = i32x4.splat(wanted);
  for (let n = 0; n < count; n += 4) {
    const hits = i32x4.bitmask(i32x4.eq(v128.and(v128.load(words + (n << 2)), watched), target));
    if (hits) return min(n + ctz(hits), count);
  }
  return count;
}

export function pack(out: usize, words: usize, count: i32, bytesPerWord: i32): void {
  const order =
    bytesPerWord == 2
      ? i8x16(0, 1, 4, 5, 8, 9, 12, 13, 0, 0, 0, 0, 0, 0, 0, 0)
      : bytesPerWord == 3
        ? i8x16(0, 1, 2, 4, 5, 6, 8, 9, 10, 12, 13, 14, 0, 0, 0, 0)
        : i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  for (const end = words + ((<usize>count) << 2); words < end; words += 16, out += bytesPerWord << 2) {
    v128.store(out, i8x16.swizzle(v128.load(words), order));
  }
}

export function unpack(words: usize, bytes: usize, count: i32, bytesPerWord: i32): void {
  const order =
    bytesPerWord == 2
      ? i8x16(0, 1, -1, -1, 2, 3, -1, -1, 4, 5, -1, -1, 6, 7, -1, -1)
      : bytesPerWord == 3
        ? i8x16(0, 1, 2, -1, 3, 4, 5, -1, 6, 7, 8, -1, 9, 10, 11, -1)
        : i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  for (const end = words + ((<usize>count) << 2); words < end; words += 16, bytes += bytesPerWord << 2) {
    v128.store(words, i8x16.swizzle(v128.load(bytes), order));
  }
}
