import { readFile } from 'node:fs/promises';
import type { Layer, PixelView } from '@scantwin/api-types';
import { type BoardOptions, checkRange, describeBoard } from '@scantwin/board';
import { chipNamed } from '@scantwin/chips';
import { InputError } from '@scantwin/diagnostics';
import { Geometry, type ScanReport } from '@scantwin/driver';
import { Raster } from './raster';

export interface ScanSource {
  readonly id: string;
  readonly board: BoardOptions;
  readonly inputPath: string;
  resultPath(name: string): string;
}

/** In the page's pixels. Every `step`th one is taken. */
export interface Region {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
  readonly step: number;
}

interface OpenScan extends Readonly<Record<Layer, Raster>> {
  readonly report: ScanReport;
  readonly geometry: Geometry;
}

const MAX_OPEN = 3;
const MAX_SIDE = 2048;

/** The rows that saw a row of the page: one for each colour's row of photosites, or for each lamp's turn. */
function rawRows({ geometry, report }: OpenScan, y: number): { row: number; channel: number }[] {
  const { planes, linesPerRow, rawChannels } = geometry;
  const { pitch = 1, topRows = 0, rowsPerRound = 1 } = report.placement ?? {};
  return planes.slice(0, linesPerRow * rawChannels).map(({ lagRows, turn }, plane) => ({
    row: Math.min(
      Math.floor((topRows + (y + 0.5) * pitch + lagRows) / rowsPerRound) * linesPerRow + turn,
      report.rawHeight - 1,
    ),
    channel: plane % rawChannels,
  }));
}

const rawColumn = ({ geometry, report }: OpenScan, x: number): number =>
  report.placement
    ? geometry.columnOfPixel(
        Math.floor(report.placement.leftPixel + (x + 0.5) * report.placement.pitch),
        report.rawWidth,
      )
    : geometry.rawColumn(x, report);

async function openScan(source: ScanSource): Promise<OpenScan> {
  const report = JSON.parse(await readFile(source.resultPath('report.json'), 'utf8')) as ScanReport;
  const geometry = new Geometry(describeBoard(source.board).hardware);
  const { width, height, rawWidth, rawHeight } = report;
  const opened: Raster[] = [];
  try {
    opened.push(await Raster.decode(source.inputPath, width, height));
    opened.push(await Raster.decode(source.resultPath('scan.png'), width, height));
    const rowBytes = 2 * rawWidth * geometry.rawChannels;
    const raw = new Raster(source.resultPath('raw.tiff'), rowBytes, rawHeight);
    return { report, geometry, page: opened[0], corrected: opened[1], raw };
  } catch (error) {
    for (const raster of opened) raster.close();
    throw error;
  }
}

/** Gives one row of a layer, as 8-bit RGB by column of the page. Raw codes are shown linear, full scale as white. */
function rowOf(scan: OpenScan, layer: Layer, y: number): (x: number, colour: number) => number {
  if (layer !== 'raw') {
    const row = scan[layer].row(y);
    return (x, colour) => row[3 * x + colour];
  }
  const channels = scan.geometry.rawChannels;
  const places = rawRows(scan, y).slice(0, channels);
  const rows = places.map(({ row }) => scan.raw.row(row));
  const shift = chipNamed(scan.report.chip).bits - 8;
  return (x, colour) =>
    rows[colour % channels].readUInt16LE(2 * (channels * rawColumn(scan, x) + (colour % channels))) >> shift;
}

/** Parts of finished scans. The last few are kept unpacked on disk, so that a large page is decoded once. */
export class ScanViews {
  private readonly scans = new Map<string, Promise<OpenScan>>();

  async png(source: ScanSource, layer: Layer, { x, y, width, height, step }: Region): Promise<Buffer> {
    const [across, down] = [Math.ceil(width / step), Math.ceil(height / step)];
    if (Math.max(across, down) > MAX_SIDE)
      throw new InputError(`a region gives at most ${MAX_SIDE} pixels a side: raise its step`);
    const { default: sharp } = await import('sharp');
    const scan = await this.open(source);
    checkRange('x + width', x + width, 1, scan.report.width);
    checkRange('y + height', y + height, 1, scan.report.height);
    const pixels = Buffer.alloc(3 * across * down);
    for (let row = 0, at = 0; row < down; row++) {
      const valueAt = rowOf(scan, layer, y + row * step);
      for (let column = 0; column < across; column++)
        for (let colour = 0; colour < 3; colour++) pixels[at++] = valueAt(x + column * step, colour);
    }
    return sharp(pixels, { raw: { width: across, height: down, channels: 3 } })
      .png({ compressionLevel: 1 })
      .toBuffer();
  }

  async pixel(source: ScanSource, x: number, y: number): Promise<PixelView> {
    const scan = await this.open(source);
    checkRange('x', x, 0, scan.report.width - 1);
    checkRange('y', y, 0, scan.report.height - 1);
    const rgb = (raster: Raster): number[] => [...raster.row(y).subarray(3 * x, 3 * x + 3)];
    const column = rawColumn(scan, x);
    const channels = scan.geometry.rawChannels;
    return {
      page: rgb(scan.page),
      corrected: rgb(scan.corrected),
      raw: rawRows(scan, y).map(({ row, channel }) => ({
        code: scan.raw.row(row).readUInt16LE(2 * (channels * column + channel)),
        column,
        row,
        channel,
      })),
    };
  }

  closeAll(): void {
    for (const id of this.scans.keys()) this.close(id);
  }

  private open(source: ScanSource): Promise<OpenScan> {
    const scan = this.scans.get(source.id) ?? openScan(source);
    this.scans.delete(source.id);
    this.scans.set(source.id, scan);
    scan.catch(() => this.scans.delete(source.id));
    if (this.scans.size > MAX_OPEN) this.close([...this.scans.keys()][0]);
    return scan;
  }

  private close(id: string): void {
    // Those who wait for the scan read it in the same turn of the event loop as it comes.
    void this.scans.get(id)?.then(
      ({ page, raw, corrected }) => setImmediate(() => [page, raw, corrected].forEach((one) => one.close())),
      () => undefined,
    );
    this.scans.delete(id);
  }
}
