/** Rows that are cut to each line's length. A view is slow to make, so those of the last length are kept. */
export class LineViews<Row extends Uint16Array | Uint32Array> {
  private views: readonly Row[];

  constructor(private readonly rows: readonly Row[]) {
    this.views = rows;
  }

  cutTo(length: number): readonly Row[] {
    if (this.views[0].length !== length) this.views = this.rows.map((row) => row.subarray(0, length) as Row);
    return this.views;
  }
}
