import { RowViews } from './row-views';

type Row = Float32Array | Uint32Array | Uint16Array | Uint8Array;
interface RowType<Kind extends Row> {
  new (buffer: ArrayBufferLike, byteOffset: number, length: number): Kind;
  readonly BYTES_PER_ELEMENT: number;
}

/** SIMD kernels work in whole vectors, and may touch this much past the end of a row. */
const SLACK_BYTES = 128;
const CACHE_LINE_BYTES = 64;
/** The SIMD kernels keep their own scratch values below this. */
const FIRST_BYTE = 8192;

/**
 * The memory that kernels work on. Scratch rows are taken from the bottom and last until `reset`, which a stage calls
 * as it starts on a block; stages never yield in the middle of one. Tables are taken from the top and stay.
 */
export class Arena {
  private bottom = FIRST_BYTE;
  private top: number;
  private readonly tables = new Map<() => Row, Row>();

  constructor(private readonly buffer: ArrayBufferLike) {
    this.top = buffer.byteLength;
  }

  reset(): this {
    this.bottom = FIRST_BYTE;
    return this;
  }

  /** A scratch row. Its contents are whatever was there. */
  row<Kind extends Row>(type: RowType<Kind>, length: number): Kind {
    const start = this.bottom;
    this.bottom += this.claim(length * type.BYTES_PER_ELEMENT);
    return new type(this.buffer, start, length);
  }

  /** A scratch row whose parts go to kernels line after line. */
  views<Kind extends Row>(type: RowType<Kind>, length: number): RowViews<Kind> {
    return new RowViews(this.row(type, length));
  }

  copy<Kind extends Row>(source: Kind): Kind {
    const row = this.row(source.constructor as RowType<Kind>, source.length);
    row.set(source);
    return row;
  }

  /** The table that `make` gives, made on first use. */
  table<Kind extends Row>(make: () => Kind): Kind {
    let table = this.tables.get(make) as Kind | undefined;
    if (!table) {
      const source = make();
      this.top -= this.claim(source.byteLength);
      table = new (source.constructor as RowType<Kind>)(this.buffer, this.top, source.length);
      table.set(source);
      this.tables.set(make, table);
    }
    return table;
  }

  private claim(bytes: number): number {
    const padded = Math.ceil((bytes + SLACK_BYTES) / CACHE_LINE_BYTES) * CACHE_LINE_BYTES;
    if (padded > this.top - this.bottom)
      throw new RangeError(`no room for ${bytes} bytes in the kernels' memory`);
    return padded;
  }
}
