/** Each pixel's statistics over the rows of one reference. */
export class Tally {
  private readonly halves: [Float64Array, Float64Array];
  private readonly squares: Float64Array;
  private added = 0;

  /** `rows` is even. */
  constructor(
    pixels: number,
    private readonly rows: number,
  ) {
    this.halves = [new Float64Array(pixels), new Float64Array(pixels)];
    this.squares = new Float64Array(pixels);
  }

  add(codes: Uint16Array): void {
    const { squares } = this;
    const sums = this.halves[this.added++ < this.rows / 2 ? 0 : 1];
    for (let n = 0; n < codes.length; n++) {
      sums[n] += codes[n];
      squares[n] += codes[n] * codes[n];
    }
  }

  mean(): Float32Array {
    return this.each((first, second) => (first + second) / this.rows);
  }

  variance(): Float32Array {
    const { rows } = this;
    return this.each(
      (first, second, squares) => Math.max(squares - (first + second) ** 2 / rows, 0) / (rows - 1),
    );
  }

  /** Half of the difference between the two halves' means. It is as large as the error in the mean of all rows. */
  error(): Float32Array {
    return this.each((first, second) => (first - second) / this.rows);
  }

  private each(of: (firstSum: number, secondSum: number, squares: number) => number): Float32Array {
    const [first, second] = this.halves;
    return new Float32Array(first.length).map((_, n) => of(first[n], second[n], this.squares[n]));
  }
}
