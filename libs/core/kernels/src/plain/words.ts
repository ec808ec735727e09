/** Repeats the first `period` words, up to `count`. Nothing past that changes. */
export function repeat(words: Uint32Array | Float32Array, count: number, period: number): void {
  for (let n = period; n < count; n++) words[n] = words[n - period];
}

/** Adds the masked bits of each word to another, moved left by `shift`, or right if it is negative. */
export function moveBits(
  out: Uint32Array,
  words: Uint32Array,
  count: number,
  mask: number,
  shift: number,
): void {
  for (let n = 0; n < count; n++)
    out[n] |= shift >= 0 ? (words[n] & mask) << shift : (words[n] & mask) >>> -shift;
}

/** Keeps some bits of each word, and XORs in some bits of a key. */
export function combine(
  words: Uint32Array,
  keys: Uint32Array,
  count: number,
  keepMask: number,
  keyMask: number,
): void {
  for (let n = 0; n < count; n++) words[n] = (words[n] & keepMask) ^ (keys[n] & keyMask);
}

/** Flips some bits of each word whose watched bits have odd parity. With one bit watched, this is a one-bit scrambler. */
export function flipOnParity(words: Uint32Array, count: number, watchMask: number, flipMask: number): void {
  for (let n = 0; n < count; n++) {
    let x = words[n] & watchMask;
    for (let half = 16; half > 0; half >>= 1) x ^= x >>> half;
    if (x & 1) words[n] ^= flipMask;
  }
}

/** The index of the first word whose masked bits are `wanted`, or `count`. */
export function findBit(words: Uint32Array, count: number, mask: number, wanted: number): number {
  let n = 0;
  while (n < count && (words[n] & mask) !== (wanted | 0)) n++;
  return n;
}

/** The low 2 to 4 bytes of each word, lowest first. */
export function pack(out: Uint8Array, words: Uint32Array, count: number, bytesPerWord: number): void {
  for (let n = 0; n < count; n++) {
    for (let byte = 0; byte < bytesPerWord; byte++) out[n * bytesPerWord + byte] = words[n] >>> (8 * byte);
  }
}

export function unpack(words: Uint32Array, bytes: Uint8Array, count: number, bytesPerWord: number): void {
  for (let n = 0; n < count; n++) {
    words[n] = 0;
    for (let byte = 0; byte < bytesPerWord; byte++) words[n] |= bytes[n * bytesPerWord + byte] << (8 * byte);
  }
}

/** XORs each byte with four earlier ones, which may be results of this call. `../crc32.ts` explains the distances. */
export function foldCrc(bytes: Uint8Array, earlier: Uint8Array, count: number): void {
  for (let n = 0; n < count; n++)
    bytes[n] ^= earlier[n] ^ earlier[n + 16 * 89] ^ earlier[n + 16 * 117] ^ earlier[n + 16 * 155];
}
