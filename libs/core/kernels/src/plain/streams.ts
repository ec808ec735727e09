/** One stream from the first `ways` (1 to 3) of three rows of `count` codes. */
export function interleave(
  out: Uint16Array,
  a: Uint16Array,
  b: Uint16Array,
  c: Uint16Array,
  count: number,
  ways: number,
): void {
  [a, b, c].slice(0, ways).forEach((row, way) => {
    for (let n = 0; n < count; n++) out[n * ways + way] = row[n];
  });
}

/** Adds the masked bits of each code to a word. The codes take turns as in `interleave`. */
export function deposit(
  words: Uint32Array,
  a: Uint16Array,
  b: Uint16Array,
  c: Uint16Array,
  count: number,
  ways: number,
  mask: number,
  shift: number,
): void {
  [a, b, c].slice(0, ways).forEach((row, way) => {
    for (let n = 0; n < count; n++) words[n * ways + way] |= (row[n] & mask) << shift;
  });
}

/** The reverse of `deposit`. */
export function extract(
  a: Uint16Array,
  b: Uint16Array,
  c: Uint16Array,
  words: Uint32Array,
  count: number,
  ways: number,
  mask: number,
  shift: number,
): void {
  [a, b, c].slice(0, ways).forEach((row, way) => {
    for (let n = 0; n < count; n++) row[n] = (words[n * ways + way] >>> shift) & mask;
  });
}
