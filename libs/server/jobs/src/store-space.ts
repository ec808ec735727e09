import { InputError, LimitError } from '@scantwin/diagnostics';

const GIB = 2 ** 30;
/** That of `raw.tiff`, the largest. */
const MAX_FILE_BYTES = 4 * GIB;

export function checkFileSize(name: string, bytes: number): void {
  if (bytes > MAX_FILE_BYTES)
    throw new InputError(`${name} is larger than the limit of ${MAX_FILE_BYTES / GIB} GiB`);
}

/** Counts the bytes in each of the store's folders, uploads under way included, against one limit. */
export class StoreSpace {
  private readonly bytes = new Map<string, number>();
  private totalBytes = 0;

  constructor(private readonly maxBytes: number) {}

  set(folder: string, bytes: number): void {
    this.totalBytes += bytes - (this.bytes.get(folder) ?? 0);
    if (bytes > 0) this.bytes.set(folder, bytes);
    else this.bytes.delete(folder);
  }

  /** Passes on a file's bytes, until they would pass a limit. */
  async *counted(
    folder: string,
    name: string,
    chunks: AsyncIterable<Uint8Array>,
  ): AsyncGenerator<Uint8Array> {
    let fileBytes = 0;
    for await (const chunk of chunks) {
      fileBytes += chunk.length;
      checkFileSize(name, fileBytes);
      if (this.totalBytes + chunk.length > this.maxBytes)
        throw new LimitError(
          `${name} would pass the limit of ${this.maxBytes / GIB} GiB of stored jobs: delete some, or raise SCANTWIN_MAX_DATA_GIB`,
        );
      this.set(folder, (this.bytes.get(folder) ?? 0) + chunk.length);
      yield chunk;
    }
  }
}
