import { createHash } from 'node:crypto';
import type { Board } from '@scantwin/board';
import type { CalibrationReport } from '@scantwin/chips';
import type { Diagnostic } from '@scantwin/diagnostics';
import { pagesNotice, scaledNotice } from '@scantwin/host';
import type { ImageSource, PageInfo, RasterShape } from '@scantwin/images';
import { simdKernels } from '@scantwin/kernels';
import { blurWeight } from '@scantwin/sensor';
import { adoptChain, runSetUp, type SetUpOptions } from './adopt';
import { Convergence } from './convergence';
import { type Feed, type Placement, rowFeed } from './feed';
import { type FieldCodes, writeFieldCodes } from './field-settings';
import { bedFeed } from './flatbed/bed-feed';
import { checkWindow, type WindowOptions } from './flatbed/window';
import { Geometry } from './geometry';
import { prepareChain } from './prepare';
import type { Shading } from './shading';

export interface Progress {
  readonly step: 'reading' | 'calibrating' | 'scanning' | 'writing';
  /** How much of the scanning is done, from 0 to 1. */
  readonly fraction: number;
}

export interface ScanOptions extends WindowOptions, SetUpOptions {
  readonly image: ImageSource;
  /** Written after calibration, and before the shading references. */
  readonly set?: FieldCodes;
  /** The depth of the corrected picture. 8 by default. */
  readonly bitsPerChannel?: 8 | 16;
  readonly blockSamples?: number;
  readonly onProgress?: (progress: Progress) => void;
  readonly signal?: AbortSignal;
}

/** What is known when the page's first line comes. */
export interface ScanStart {
  readonly raw: RasterShape;
  readonly scan: RasterShape;
  /** Where the page lies in the raw picture. */
  readonly pageColumns: readonly [from: number, to: number];
  readonly adcBits: number;
  readonly shading: readonly Shading[];
  readonly convergence: Convergence;
  readonly feed: Pick<Feed, 'window' | 'pageSeconds'>;
}

/** Takes a scan's two pictures a row at a time. Each row is valid only during the call. */
export interface ScanSink {
  /** Is told what the board has made of the image. */
  loaded?(page: PageInfo): Promise<void>;
  begin(start: ScanStart): void;
  rawRow(bytes: Uint8Array): void;
  scanRow(bytes: Uint8Array): void;
}

export interface ScanReport {
  readonly version: 1;
  readonly chip: string;
  readonly preset: string;
  readonly sensor: string;
  readonly seed: number;
  readonly ideal: boolean;
  /** The size of the corrected picture. */
  readonly width: number;
  readonly height: number;
  readonly rawWidth: number;
  readonly rawHeight: number;
  /** Set if the board has a carriage. */
  readonly placement?: Placement;
  /** The ADC's codes in the raw picture, and their SHA-256: 16 bits each, lowest byte first, in the picture's order. */
  readonly samples: number;
  readonly rawSha256: string;
  readonly calibration: CalibrationReport;
  readonly diagnostics: readonly Diagnostic[];
}

/** The reference driver: programs the chip, calibrates, takes shading references, and scans a page. */
export async function scanPage(board: Board, options: ScanOptions, sink: ScanSink): Promise<ScanReport> {
  const { image, dpi, area, set = {}, bitsPerChannel = 8, blockSamples, onProgress, signal } = options;
  // A set-up goes first, as it may restore a snapshot of another board.
  const otherHost = await runSetUp(board, options);
  const { chip, preset, seed, ideal, hardware } = board.info;
  checkWindow(hardware, { dpi, area });
  const kernels = simdKernels();
  const progress = (step: Progress['step'], fraction: number): void => {
    signal?.throwIfAborted();
    onProgress?.({ step, fraction });
  };

  progress('reading', 0);
  const page = await board.loadPage(image);
  await sink.loaded?.(page);
  progress('calibrating', 0);
  const convergence = new Convergence(hardware);
  const { host, port, calibration } = otherHost
    ? await adoptChain(otherHost, convergence)
    : await prepareChain(board, { convergence });
  await writeFieldCodes({ host, port }, set);
  const geometry = new Geometry(hardware, port.latePixels);
  const { inputs } = port.format;
  const job = {
    host,
    port,
    geometry,
    page,
    blurWeight: ideal ? 0 : blurWeight(hardware.optics),
    bitsPerChannel,
    kernels,
  };
  const feed = await (hardware.carriage ? bedFeed(job, hardware.carriage, { dpi, area }) : rowFeed(job));
  const { window, placement, rawHeight, shading } = feed;
  const { width, height } = window;
  const { rawChannels } = geometry;
  const hash = createHash('sha256');
  let readoutPixels = 0;
  let done = 0;
  for await (const { firstLine, lines } of feed.lines(blockSamples)) {
    lines.forEach((line, index) => {
      if (done === 0) {
        readoutPixels = geometry.readoutPixels(line);
        const sizes = { width: page.width, rawWidth: readoutPixels * hardware.sensor.taps };
        sink.begin({
          raw: {
            width: sizes.rawWidth,
            height: rawHeight,
            channels: rawChannels,
            bitsPerChannel: 16,
          },
          scan: { width, height, dpi: feed.dpi, channels: geometry.colours, bitsPerChannel },
          pageColumns: [geometry.rawColumn(0, sizes), geometry.rawColumn(page.width - 1, sizes) + 1],
          adcBits: host.chip.bits,
          shading,
          convergence,
          feed,
        });
      }
      const arena = kernels.arena.reset();
      const rows = geometry.sensorRows(line, inputs, readoutPixels, kernels);
      const [a, b = a, c = a] = geometry.planes.map((plane) => rows[plane.sensorRow]);
      const raw = arena.row(Uint16Array, a.length * rawChannels);
      kernels.interleave(raw, a, b, c, a.length, rawChannels);
      const bytes = new Uint8Array(raw.buffer, raw.byteOffset, raw.byteLength);
      hash.update(bytes);
      sink.rawRow(bytes);

      done++;
      for (const row of feed.develop(rows, (firstLine + index) % geometry.turns)) sink.scanRow(row);
    });
    progress('scanning', done / rawHeight);
    // Blocks come with no I/O between them in process, so let signals and timers through.
    await new Promise(setImmediate);
  }

  const rawWidth = readoutPixels * hardware.sensor.taps;
  return {
    version: 1,
    chip,
    preset,
    sensor: hardware.sensor.name,
    seed,
    ideal,
    width,
    height,
    rawWidth,
    rawHeight,
    ...(placement && { placement }),
    samples: rawWidth * rawHeight * rawChannels,
    rawSha256: hash.digest('hex'),
    calibration,
    diagnostics: [...pagesNotice(page), ...scaledNotice(page, hardware), ...host.diagnostics],
  };
}
