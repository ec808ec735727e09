import { createWriteStream } from 'node:fs';
import { stat, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { pipeline } from 'node:stream/promises';
import type { Board } from '@scantwin/board';
import { fileError, Staging } from '@scantwin/files';
import { imageChunks, type ImageSource, nameOf, tiffToPng, TiffWriter } from '@scantwin/images';
import { thumbnailOf } from '@scantwin/html';
import { type ScanOptions, type ScanReport, scanPage, type ScanStart } from './scan';
import { ScanPageReport } from './scan-page-report';

/** `report.json` comes last, so a folder that has it has the rest. */
export const SCAN_FILES = ['scan.png', 'raw.tiff', 'report.html', 'report.json'] as const;

/** The page is read twice, by the board and for the report, so one that comes as a stream is copied first. */
async function rereadable(
  image: ImageSource,
  staging: Staging,
): Promise<{ image: ImageSource; content: string | Uint8Array }> {
  if ('bytes' in image && !(Symbol.asyncIterator in image.bytes)) return { image, content: image.bytes };
  if ('path' in image && ((await stat(image.path).catch(() => undefined))?.isFile() ?? true))
    return { image, content: image.path };
  const content = staging.path('page');
  await pipeline(imageChunks(image), createWriteStream(content));
  return { image: { path: content, name: nameOf(image) }, content };
}

class ScanFiles {
  private readonly raw: TiffWriter;
  private readonly corrected: TiffWriter;
  private readonly pageReport: ScanPageReport;

  constructor(
    private readonly start: ScanStart,
    private readonly staging: Staging,
    private readonly folder: string,
    private readonly pageThumbnail: Promise<Uint8Array>,
  ) {
    // Its failure is met in `finish`.
    pageThumbnail.catch(() => undefined);
    this.raw = new TiffWriter(staging.path('raw.tiff'), start.raw, path.join(folder, 'raw.tiff'));
    this.corrected = new TiffWriter(staging.path('scan.tiff'), start.scan, path.join(folder, 'scan.png'));
    this.pageReport = new ScanPageReport(start);
  }

  rawRow(bytes: Uint8Array): void {
    this.raw.add(bytes);
    this.pageReport.rawRow(bytes);
  }

  scanRow(bytes: Uint8Array): void {
    this.corrected.add(bytes);
    this.pageReport.scanRow(bytes);
  }

  async finish(report: ScanReport, name: string): Promise<void> {
    const { staging } = this;
    try {
      this.raw.finish();
      this.corrected.finish();
      const [html] = await Promise.all([
        this.pageThumbnail.then((thumbnail) => this.pageReport.html(report, name, thumbnail)),
        tiffToPng(staging.path('scan.tiff'), staging.path('scan.png'), this.start.scan),
      ]);
      await writeFile(staging.path('report.html'), html);
      await writeFile(staging.path('report.json'), `${JSON.stringify(report, null, 2)}\n`);
    } catch (error) {
      throw fileError('write to', this.folder, error);
    }
  }

  close(): void {
    this.raw.close();
    this.corrected.close();
  }
}

/** Scans a page into `folder`. The files appear together when all are complete, or not at all. */
export async function scanToFolder(board: Board, options: ScanOptions, folder: string): Promise<ScanReport> {
  const staging = new Staging(folder);
  let files: ScanFiles | undefined;
  try {
    const { image, content } = await rereadable(options.image, staging);
    const report = await scanPage(
      board,
      { ...options, image },
      {
        begin: (start) => (files = new ScanFiles(start, staging, folder, thumbnailOf(content))),
        rawRow: (bytes) => files?.rawRow(bytes),
        scanRow: (bytes) => files?.scanRow(bytes),
      },
    );
    options.onProgress?.({ step: 'writing', fraction: 1 });
    await files?.finish(report, path.basename(nameOf(image)));
    options.signal?.throwIfAborted();
    staging.publish(SCAN_FILES);
    return report;
  } finally {
    files?.close();
    staging.discard();
  }
}
