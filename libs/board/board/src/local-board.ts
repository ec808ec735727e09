import { PageStore } from '@scantwin/images';
import { type Kernels, simdKernels, workspace } from '@scantwin/kernels';
import type { AnalogBlock } from '@scantwin/sensor';
import type { Board, Heard, ListenOptions } from './board';
import { FrontEnd } from './front-end';
import { type BoardOptions, describeBoard, glassOf } from './info';
import type { FrontEndPorts } from './line-run';
import { analogBlocks, controlLoops, linkEncoder, type Stopwatch, untimed } from './stages';
import { type ThreadOptions, ThreadPool } from './threads/pool';
import { Turns } from './turns';

export interface LocalOptions {
  /** The SIMD kernels, unless others are given. */
  readonly kernels?: Kernels;
  readonly stopwatch?: Stopwatch;
  /** Let the event loop turn after each block. Nothing in a local board waits for I/O, so a server needs this. */
  readonly yields?: boolean;
  /** Fails a wait, skip or capture at its next block of lines. It needs `yields`. */
  readonly signal?: AbortSignal;
  /** Worker threads that share the making of blocks, with the SIMD kernels. The result is the same. */
  readonly threads?: ThreadOptions;
}

const MAX_PAGES = 8;

/** Gives a part of each block, with the pauses and checks between blocks that the options ask for. */
async function* paced<Block, Part>(
  blocks: Iterable<Block> | AsyncIterable<Block>,
  { yields, signal }: LocalOptions,
  partOf: (block: Block) => Part,
): AsyncGenerator<Part> {
  for await (const block of blocks) {
    yield partOf(block);
    if (yields) await new Promise(setImmediate);
    signal?.throwIfAborted();
  }
}

/** The sensor and the calibration controller as plain function calls. */
export const localPorts = (
  pages: PageStore,
  { kernels, stopwatch = untimed, ...pace }: LocalOptions = {},
): FrontEndPorts => ({
  source: (request) =>
    paced(analogBlocks(request, pages, workspace(kernels), stopwatch), pace, (block) => block),
  openLoops: () => ({
    step: (request) => Promise.resolve(stopwatch('calibration', () => controlLoops(request))),
    close: () => undefined,
  }),
  kernels,
  stopwatch,
});

const threadPorts = (pool: ThreadPool, pace: LocalOptions): Pick<FrontEndPorts, 'source' | 'makeBlocks'> => ({
  source: (source) => paced(pool.blocks({ source, chips: [] }), pace, ({ levels }) => levels as AnalogBlock),
  makeBlocks: (job) => paced(pool.blocks(job), pace, ({ chips }) => chips),
});

/** A board whose stages all run in this process. */
export function openLocalBoard(options: BoardOptions = {}, local: LocalOptions = {}): Board {
  const { kernels, stopwatch = untimed, threads } = local;
  const info = describeBoard(options);
  const pages = new PageStore(MAX_PAGES);
  const pool = threads && new ThreadPool(threads, pages, kernels ?? simdKernels(), stopwatch);
  const turns = new Turns();
  const frontEnd = new FrontEnd(info, { ...localPorts(pages, local), ...(pool && threadPorts(pool, local)) });

  async function* listen(lines: number, listenOptions?: ListenOptions): AsyncGenerator<Heard> {
    const encode = linkEncoder(workspace(kernels));
    for await (const { setup, block, words, diagnostics } of frontEnd.codes(lines, listenOptions)) {
      yield { block: block ? stopwatch('link', () => encode(setup, block)) : words, diagnostics };
    }
  }

  return {
    get info() {
      return frontEnd.info;
    },
    perform: (actions) => turns.take(() => frontEnd.perform(actions)),
    loadPage: (image) =>
      turns.take(() => pages.load(image, frontEnd.info.hardware.sensor.activePixels, glassOf(frontEnd.info))),
    listen: (lines, listenOptions) => turns.listen(() => listen(lines, listenOptions)),
    async close() {
      if (!turns.close()) return;
      if (pool) await pool.close();
      pages.clear();
    },
  };
}
