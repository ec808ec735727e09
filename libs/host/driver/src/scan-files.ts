import { createWriteStream } from 'node:fs';
import { stat, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { pipeline } from 'node:stream/promises';
import type { Board } from '@scantwin/board';
import type { Hardware } from '@scantwin/chips';
import { InputError } from '@scantwin/diagnostics';
import { fileError, Staging } from '@scantwin/files';
import { imageChunks, type ImageSource, nameOf, tiffToPng, TiffWriter } from '@scantwin/images';
import type { PictureMeter } from './quality/picture-meter';
import type { MeasuredReport } from './quality/quality';
import { ScanMeter } from './quality/scan-meter';
import { type ScanOptions, scanPage, type ScanStart } from './scan';
import { ScanPageReport } from './scan-page-report';

/** `report.json` comes last, so a folder that has it has the rest. */
export const SCAN_FILES = ['scan.png', 'raw.tiff', 'report.html', 'report.json'] as const;

/** The largest raw picture, which is also a job's limit. The rest of 4 GiB is for the file's header. */
const MAX_RAW_BYTES = 2 ** 32 - 2 ** 22;

/** The page is read twice, by the board and for the report, so one that comes as a stream is copied first. */
async function rereadable(image: ImageSource, staging: Staging): Promise<ImageSource> {
  if ('bytes' in image && !(Symbol.asyncIterator in image.bytes)) return image;
  if ('path' in image && ((await stat(image.path).catch(() => undefined))?.isFile() ?? true)) return image;
  const content = staging.path('page');
  await pipeline(imageChunks(image), createWriteStream(content));
  return { path: content, name: nameOf(image) };
}

class ScanFiles {
  private readonly raw: TiffWriter;
  private readonly corrected: TiffWriter;
  private readonly pageReport: ScanPageReport;

  constructor(
    private readonly start: ScanStart,
    private readonly staging: Staging,
    private readonly folder: string,
    private readonly meter: PictureMeter,
    hardware: Hardware,
  ) {
    const { width, height, channels } = start.raw;
    if (2 * width * height * channels > MAX_RAW_BYTES)
      throw new InputError(`a raw picture of ${width} × ${height} is over the limit of 4 GiB`);
    this.raw = new TiffWriter(staging.path('raw.tiff'), start.raw, path.join(folder, 'raw.tiff'));
    this.corrected = new TiffWriter(staging.path('scan.tiff'), start.scan, path.join(folder, 'scan.png'));
    this.pageReport = new ScanPageReport(start, hardware);
  }

  rawRow(bytes: Uint8Array): void {
    this.raw.add(bytes);
    this.pageReport.rawRow(bytes);
  }

  scanRow(bytes: Uint8Array): void {
    this.corrected.add(bytes);
    this.pageReport.scanRow(bytes);
    this.meter.add(bytes);
  }

  async finish(report: MeasuredReport, name: string): Promise<void> {
    const { staging } = this;
    try {
      this.raw.finish();
      this.corrected.finish();
      const [html] = await Promise.all([
        this.pageReport.html(report, name, this.meter.pageSampler),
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
export async function scanToFolder(
  board: Board,
  options: Omit<ScanOptions, 'bitsPerChannel'>,
  folder: string,
): Promise<MeasuredReport> {
  const staging = new Staging(folder);
  const meter = new ScanMeter(board);
  let files: ScanFiles | undefined;
  try {
    const image = await rereadable(options.image, staging);
    const scanned = await scanPage(
      board,
      { ...options, image },
      {
        loaded: (page) => meter.loaded(image, page),
        begin: (start) => {
          files = new ScanFiles(start, staging, folder, meter.begin(start), board.info.hardware);
        },
        rawRow: (bytes) => files?.rawRow(bytes),
        scanRow: (bytes) => files?.scanRow(bytes),
      },
    );
    options.onProgress?.({ step: 'writing', fraction: 1 });
    const report = { ...(await meter.finish(scanned)), set: options.set ?? {} };
    await files?.finish(report, path.basename(nameOf(image)));
    options.signal?.throwIfAborted();
    staging.publish(SCAN_FILES);
    return report;
  } finally {
    meter.close();
    files?.close();
    staging.discard();
  }
}
