import { createHash } from 'node:crypto';
import { open } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { RunError } from '@scantwin/diagnostics';
import { fileError, temporaryFolder } from '@scantwin/files';
import type { Page } from '@scantwin/sensor';
import { type DecodedPage, decodePage } from './decode';
import { imageChunks, type ImageSource, nameOf } from './image-source';
import type { Glass } from './page-size';
import type { Resolution } from './resolution';
import type { LentPage } from './row-file';

export interface PageInfo {
  /** Names the image's bytes and the width that it was fitted to. */
  readonly id: string;
  readonly width: number;
  readonly height: number;
  /** The image's own size, upright. It differs if the image is wider than the sensor, or lies on a flatbed's glass. */
  readonly sourceWidth: number;
  readonly sourceHeight: number;
  /** The resolution of `width` and `height`, so lower than the file's if the page was scaled. Null if the file states none. */
  readonly dpi: Resolution | null;
  /** How many pages or frames the file has. Only the first is read. */
  readonly sourcePages: number;
}

/** Copies the image to `file`, so that pipes and uploads can be read twice, and returns its SHA-256. */
async function keep(image: ImageSource, file: string): Promise<string> {
  const hash = createHash('sha256');
  const copy = await open(file, 'w');
  try {
    for await (const chunk of imageChunks(image)) {
      hash.update(chunk);
      await copy
        .appendFile(chunk)
        .catch((error: unknown) => Promise.reject(fileError('unpack', nameOf(image), error)));
    }
  } finally {
    await copy.close();
  }
  return hash.digest('hex');
}

/** Whatever is wrong with the temporary folder, it is not the image's fault. */
function spoolFolder(): ReturnType<typeof temporaryFolder> {
  try {
    return temporaryFolder(tmpdir());
  } catch (error) {
    throw new RunError(fileError('write to', tmpdir(), error).message, { cause: error });
  }
}

/** The pages that this process's stores hold, each with the number of stores that share it. */
const shared = new Map<string, { readonly page: DecodedPage; holders: number }>();

/** Decoded pages, on disk in files that have no name and so cannot be left behind. The least recently used go first. */
export class PageStore {
  private readonly pages = new Map<string, DecodedPage>();

  constructor(private readonly maxPages: number) {}

  async load(image: ImageSource, maxWidth: number, glass?: Glass): Promise<PageInfo> {
    const folder = spoolFolder();
    try {
      const encoded = path.join(folder.path, 'image');
      const id = `${await keep(image, encoded)}-${maxWidth}${glass ? `-${glass.dpi}-${glass.maxRows}` : ''}`;
      if (!this.share(id)) {
        const page = await decodePage(
          encoded,
          nameOf(image),
          maxWidth,
          path.join(folder.path, 'page.v'),
          glass,
        );
        // Another load of the same image may have ended first.
        if (shared.has(id)) page.close();
        else shared.set(id, { page, holders: 0 });
        this.share(id);
      }
      const { width, height, sourceWidth, sourceHeight, dpi, sourcePages } = this.use(id);
      return { id, width, height, sourceWidth, sourceHeight, sourcePages, dpi: dpi ?? null };
    } finally {
      folder.remove();
    }
  }

  /** Holds a page that this or another store of the process has decoded, if one has. */
  share(id: string): boolean {
    const entry = shared.get(id);
    if (!entry) return false;
    if (!this.pages.has(id)) entry.holders++;
    this.pages.set(id, entry.page);
    for (const oldest of [...this.pages.keys()].slice(0, -this.maxPages)) this.drop(oldest);
    return true;
  }

  page(id: string): Page {
    return this.use(id);
  }

  has(id: string): boolean {
    return this.pages.has(id);
  }

  /** @internal Every page that it holds, for other threads to read. */
  lend(): Map<string, LentPage> {
    return new Map([...this.pages].map(([id, { lent }]) => [id, lent]));
  }

  clear(): void {
    for (const id of [...this.pages.keys()]) this.drop(id);
  }

  private use(id: string): DecodedPage {
    const page = this.pages.get(id);
    if (!page) throw new RunError('the page is no longer held: load the image again');
    this.pages.delete(id);
    this.pages.set(id, page);
    return page;
  }

  private drop(id: string): void {
    this.pages.delete(id);
    const entry = shared.get(id);
    if (!entry || --entry.holders > 0) return;
    shared.delete(id);
    entry.page.close();
  }
}
