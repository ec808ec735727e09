import { type Glass, type ImageSource, type PageInfo, PageStore } from '@scantwin/images';
import { type Kernels, workspace } from '@scantwin/kernels';
import type { AnalogBlock } from '@scantwin/sensor';
import type { Board, Heard, ListenOptions } from './board';
import { FrontEnd, type FrontEndPorts } from './front-end';
import { type BoardOptions, describeBoard, glassOf } from './info';
import {
  analogBlocks,
  controlLoops,
  linkEncoder,
  type SourceRequest,
  type Stopwatch,
  untimed,
} from './stages';
import { Turns } from './turns';

/** The first stage, with its pages. */
export interface SensorStage extends Pick<FrontEndPorts, 'source'> {
  loadPage(image: ImageSource, mostWidth: number, glass?: Glass): Promise<PageInfo>;
  close(): Promise<void>;
}

export interface LocalOptions {
  /** The SIMD kernels, unless others are given. */
  readonly kernels?: Kernels;
  readonly stopwatch?: Stopwatch;
  /** Let the event loop turn after each block. Nothing in a local board waits for I/O, so a server needs this. */
  readonly yields?: boolean;
  /** Fails a wait, skip or capture at its next block of lines. It needs `yields`. */
  readonly signal?: AbortSignal;
  /** Set if it runs in another thread. The board closes it. */
  readonly sensor?: SensorStage;
}

export const MAX_PAGES = 8;

/** The sensor and the calibration controller as plain function calls. */
export const localPorts = (
  pages: PageStore,
  { kernels, stopwatch = untimed, yields, signal }: LocalOptions = {},
): FrontEndPorts => ({
  source: async function* (request: SourceRequest): AsyncGenerator<AnalogBlock> {
    for (const block of analogBlocks(request, pages, workspace(kernels), stopwatch)) {
      yield block;
      if (yields) await new Promise(setImmediate);
      signal?.throwIfAborted();
    }
  },
  openLoops: () => ({
    step: (request) => Promise.resolve(stopwatch('calibration', () => controlLoops(request))),
    close: () => undefined,
  }),
  kernels,
  stopwatch,
});

/** A board whose stages all run in this process. */
export function openLocalBoard(options: BoardOptions = {}, local: LocalOptions = {}): Board {
  const { kernels, stopwatch = untimed } = local;
  const pages = new PageStore(MAX_PAGES);
  const ports = localPorts(pages, local);
  const sensor: SensorStage = local.sensor ?? {
    loadPage: (image, mostWidth, glass) => pages.load(image, mostWidth, glass),
    source: (request) => ports.source(request),
    close: () => Promise.resolve(pages.clear()),
  };
  const turns = new Turns();
  const frontEnd = new FrontEnd(describeBoard(options), {
    ...ports,
    source: (request) => sensor.source(request),
  });

  async function* listen(lines: number, listenOptions?: ListenOptions): AsyncGenerator<Heard> {
    const encode = linkEncoder(workspace(kernels));
    for await (const { setup, block, diagnostics } of frontEnd.codes(lines, listenOptions)) {
      yield { block: block && stopwatch('link', () => encode(setup, block)), diagnostics };
    }
  }

  return {
    get info() {
      return frontEnd.info;
    },
    perform: (actions) => turns.take(() => frontEnd.perform(actions)),
    loadPage: (image) =>
      turns.take(() =>
        sensor.loadPage(image, frontEnd.info.hardware.sensor.activePixels, glassOf(frontEnd.info)),
      ),
    listen: (lines, listenOptions) => turns.listen(() => listen(lines, listenOptions)),
    close: () => (turns.close() ? sensor.close() : Promise.resolve()),
  };
}
