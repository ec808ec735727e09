import { createHash } from 'node:crypto';
import type { Board } from '@scantwin/board';
import type { CalibrationReport } from '@scantwin/chips';
import type { Diagnostic } from '@scantwin/diagnostics';
import { Host, scaledNotice } from '@scantwin/host';
import type { ImageSource, RasterShape } from '@scantwin/images';
import { simdKernels } from '@scantwin/kernels';
import { blurWeight } from '@scantwin/sensor';
import { adoptChain } from './adopt';
import { Convergence } from './convergence';
import { demosaicOf } from './demosaic';
import { Developer } from './developer';
import { Geometry } from './geometry';
import { MosaicDeveloper } from './mosaic-developer';
import { prepareChain } from './prepare';
import { type Shading, takeShading } from './shading';

export interface Progress {
  readonly step: 'reading' | 'calibrating' | 'scanning' | 'writing';
  /** Of the scanning, from 0 to 1. */
  readonly fraction: number;
}

export interface ScanOptions {
  readonly image: ImageSource;
  /**
   * Sets the chip up in place of the preset's firmware. The driver then writes no register, and a wrong set-up gives its
   * wrong picture. What is reported to `host` goes into the scan's report, whose `calibration` is empty.
   */
  readonly setUp?: (host: Host) => Promise<void>;
  /** Of the corrected picture. 8 by default. */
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
}

/** Takes a scan's two pictures a row at a time. Each row is valid only during the call. */
export interface ScanSink {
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
  /** Of the corrected picture. */
  readonly width: number;
  readonly height: number;
  readonly rawWidth: number;
  readonly rawHeight: number;
  /** The ADC's codes in the raw picture, and their SHA-256: 16 bits each, lowest byte first, in the picture's order. */
  readonly samples: number;
  readonly rawSha256: string;
  readonly calibration: CalibrationReport;
  readonly diagnostics: readonly Diagnostic[];
}

/** The reference driver: programs the chip, calibrates, takes shading references, and scans a page. */
export async function scanPage(
  board: Board,
  { image, setUp, bitsPerChannel = 8, blockSamples, onProgress, signal }: ScanOptions,
  sink: ScanSink,
): Promise<ScanReport> {
  // A set-up goes first, as it may restore a snapshot of another board.
  const otherHost = new Host(board);
  await setUp?.(otherHost);
  const { chip, preset, seed, ideal, hardware } = board.info;
  const kernels = simdKernels();
  const progress = (step: Progress['step'], fraction: number): void => {
    signal?.throwIfAborted();
    onProgress?.({ step, fraction });
  };

  progress('reading', 0);
  const page = await board.loadPage(image);
  progress('calibrating', 0);
  const convergence = new Convergence(hardware);
  const { host, port, calibration } = setUp
    ? await adoptChain(otherHost, convergence)
    : await prepareChain(board, { convergence });
  const geometry = new Geometry(hardware, port.latePixels);
  const { inputs } = port.format;
  const shading = await takeShading(port, geometry);
  const blur = ideal ? 0 : blurWeight(hardware.optics);
  const { mosaic } = hardware.sensor;
  const developer = mosaic
    ? new MosaicDeveloper(geometry, shading, page.width, blur, kernels, demosaicOf(mosaic, hardware))
    : new Developer(geometry, shading, page.width, blur, kernels);

  const { linesPerRow, rawChannels } = geometry;
  const rawHeight = (page.height + developer.lagRows) * linesPerRow;
  const hash = createHash('sha256');
  let readoutPixels = 0;
  let done = 0;
  // The first line after the page goes in still holds the lid, and is discarded. With the lines before it, that makes
  // a whole round of lamps or filters.
  await host.skip(geometry.turns - 1);
  await host.input({ kind: 'page', pageId: page.id });
  await host.skip(1);
  for await (const { firstLine, lines } of port.lines(rawHeight, blockSamples)) {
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
          scan: { width: page.width, height: page.height, channels: geometry.colours, bitsPerChannel },
          pageColumns: [geometry.rawColumn(0, sizes), geometry.rawColumn(page.width - 1, sizes) + 1],
          adcBits: host.chip.bits,
          shading,
          convergence,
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

      const position = Math.floor(done++ / linesPerRow);
      developer.keep(rows, position, (firstLine + index) % geometry.turns);
      if (done % linesPerRow === 0 && position >= developer.lagRows)
        sink.scanRow(developer.develop(position - developer.lagRows, bitsPerChannel));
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
    width: page.width,
    height: page.height,
    rawWidth,
    rawHeight,
    samples: rawWidth * rawHeight * rawChannels,
    rawSha256: hash.digest('hex'),
    calibration,
    diagnostics: [...scaledNotice(page, hardware), ...host.diagnostics],
  };
}
