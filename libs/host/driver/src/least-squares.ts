type Vector = readonly number[];

export const dot = (a: Vector, b: Vector): number => a.reduce((sum, value, n) => sum + value * b[n], 0);

/** Solves `matrix` × x = b for any b, by Cholesky's method. Undefined if the symmetric matrix is singular, or nearly. */
export function solverFor(matrix: readonly Vector[], minPivot = 0): ((b: Vector) => number[]) | undefined {
  const size = matrix.length;
  const lower = matrix.map(() => new Float64Array(size));
  for (let row = 0; row < size; row++) {
    for (let column = 0; column <= row; column++) {
      let rest = matrix[row][column];
      for (let n = 0; n < column; n++) rest -= lower[row][n] * lower[column][n];
      if (column === row && !(rest > minPivot)) return undefined;
      lower[row][column] = column === row ? Math.sqrt(rest) : rest / lower[column][column];
    }
  }
  return (b) => {
    const x = [...b];
    for (let row = 0; row < size; row++) {
      for (let n = 0; n < row; n++) x[row] -= lower[row][n] * x[n];
      x[row] /= lower[row][row];
    }
    for (let row = size - 1; row >= 0; row--) {
      for (let n = row + 1; n < size; n++) x[row] -= lower[n][row] * x[n];
      x[row] /= lower[row][row];
    }
    return x;
  };
}
