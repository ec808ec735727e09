/** A row and its parts. A view is slow to make, and each line asks for the same ones. */
export class RowViews<Row extends Float32Array | Uint32Array | Uint16Array | Uint8Array> {
  private readonly tails = new Map<number, Row>();
  private head: Row;

  constructor(readonly whole: Row) {
    this.head = whole;
  }

  from(start: number): Row {
    if (start === 0) return this.whole;
    let tail = this.tails.get(start);
    if (!tail) this.tails.set(start, (tail = this.whole.subarray(start) as Row));
    return tail;
  }

  upTo(end: number): Row {
    if (this.head.length !== end) this.head = this.whole.subarray(0, end) as Row;
    return this.head;
  }
}
