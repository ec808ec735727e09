import type { Host } from '@scantwin/host';
import type { PageInfo, Resolution } from '@scantwin/images';
import type { Kernels } from '@scantwin/kernels';
import { Developer } from './developer';
import type { SerialFirmwarePort } from './firmware-port';
import type { ScanWindow } from './flatbed/window';
import type { Geometry } from './geometry';
import type { LineRun } from './line-keeper';
import { MosaicDeveloper } from './mosaic-developer';
import { type Shading, takeShading } from './shading';

/** How a flatbed's picture lies in the raw one. Lengths are in the sensor's pixels. */
export interface Placement {
  readonly dpi: number;
  /** The side of one of the picture's pixels. */
  readonly pitch: number;
  /** The active pixel at which the picture begins, and how far the first line lies above it. */
  readonly leftPixel: number;
  readonly topRows: number;
  /** The carriage's travel for each line, or for each round of lamps. */
  readonly rowsPerRound: number;
}

export interface FeedJob {
  readonly host: Host;
  readonly port: SerialFirmwarePort;
  readonly geometry: Geometry;
  readonly page: PageInfo;
  readonly blurWeight: number;
  readonly bitsPerChannel: 8 | 16;
  readonly kernels: Kernels;
}

/** A way of passing a page before the sensor, with the shading references that go with it. */
export interface Feed {
  readonly window: ScanWindow;
  readonly placement?: Placement;
  /** The picture's resolution. */
  readonly dpi?: Resolution;
  readonly rawHeight: number;
  readonly shading: readonly Shading[];
  /** Puts the page in, and gives `rawHeight` lines of it. */
  lines(blockSamples?: number): AsyncIterable<LineRun>;
  /** Takes the next line, and gives the picture's rows that it completes, in the kernels' arena. */
  develop(sensorRows: readonly Uint16Array[], turn: number): Iterable<Uint8Array>;
  /** The board time that the page took, once it has passed, if that is more than its lines' own. */
  pageSeconds?(): number;
}

/** A page that moves on by one row for each round of lines, as on a board with no carriage. */
export async function rowFeed(job: FeedJob): Promise<Feed> {
  const { host, port, geometry, page, blurWeight, bitsPerChannel, kernels } = job;
  const { hardware } = port;
  const { mosaic } = hardware.sensor;
  const { linesPerRow } = geometry;
  const shading = await takeShading(port, geometry);
  const developer = mosaic
    ? new MosaicDeveloper(geometry, shading, page, blurWeight, kernels, hardware)
    : new Developer(geometry, shading, page.width, blurWeight, kernels);
  const rawHeight = (page.height + developer.lagRows) * linesPerRow;
  let done = 0;
  return {
    window: { left: 0, top: 0, pitch: 1, width: page.width, height: page.height },
    dpi: page.dpi ?? undefined,
    rawHeight,
    shading,
    async *lines(blockSamples) {
      // The first line after the page goes in still holds the lid, and is discarded. With the lines before it, that
      // makes a whole round of lamps or filters.
      await host.skip(geometry.turns - 1);
      await host.input({ kind: 'page', pageId: page.id });
      await host.skip(1);
      yield* port.lines(rawHeight, blockSamples);
    },
    develop(sensorRows, turn) {
      const position = Math.floor(done++ / linesPerRow);
      developer.keep(sensorRows, position, turn);
      const isComplete = done % linesPerRow === 0 && position >= developer.lagRows;
      return isComplete ? [developer.develop(position - developer.lagRows, bitsPerChannel)] : [];
    },
  };
}
