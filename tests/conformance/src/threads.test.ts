import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { symlinkSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { BroadcastChannel } from 'node:worker_threads';
import { beforeAll, describe, expect, it } from '@jest/globals';
import { type Board, type BoardOptions, openLocalBoard } from '@scantwin/board';
import { RunError } from '@scantwin/diagnostics';
import { readyStream } from '@scantwin/driver';
import { parseFaultText } from '@scantwin/faults';
import type { Host } from '@scantwin/host';
import { photograph, scratchFolder } from '@scantwin/test-support';
import { build } from 'esbuild';
import { smallFlatbed } from './flatbed/bench';
import { change, type ChipName, shortBoard } from './verdict/bench';

/** Few, so that a short capture has many blocks. */
const BLOCK_LINES = 3;
const folder = scratchFolder();
let programs = 0;

// A worker cannot run TypeScript. It is bundled here, so that the conformance tests need none of the built programs.
beforeAll(async () => {
  const contents = `import { parentPort } from 'node:worker_threads'; import { serveBlocks } from './index'; serveBlocks(parentPort);`;
  symlinkSync(path.resolve('node_modules'), path.join(folder, 'node_modules'));
  await build({
    stdin: { contents, resolveDir: 'libs/board/board/src' },
    outfile: path.join(folder, 'worker.mjs'),
    bundle: true,
    format: 'esm',
    platform: 'node',
    packages: 'external',
  });
});

/**
 * The real worker, which also runs `onBlock` as it is about to send each block. It says when it has got so far, since the
 * main thread would otherwise make all of a short run before a worker had started.
 */
function watchedWorker(onBlock = ''): { program: string; nextBlock: () => Promise<unknown> } {
  const program = path.join(folder, `worker-${programs++}.mjs`);
  writeFileSync(
    program,
    `import './worker.mjs';
    const channel = new BroadcastChannel(${JSON.stringify(program)});
    const { postMessage } = MessagePort.prototype;
    MessagePort.prototype.postMessage = function (block, buffers) {
      if (block?.chips) { channel.postMessage('block'); ${onBlock} }
      return postMessage.call(this, block, buffers);
    };`,
  );
  const nextBlock = (): Promise<unknown> => {
    const channel = new BroadcastChannel(program);
    return once(channel, 'message').finally(() => channel.close());
  };
  return { program, nextBlock };
}

interface Session {
  readonly host: Host;
  /** Listens to `lines` lines, or leaves after `maxBlocks` blocks. A worker has a part in it, if there is one. */
  readonly listen: (lines: number, maxBlocks?: number) => Promise<void>;
}

type Script = (session: Session) => Promise<void>;

/** All that a host can see of a script that starts on a page: each block's words and diagnostics, and the last state. */
async function observe(board: Board, script: Script, nextBlock?: () => Promise<unknown>) {
  const heard: string[] = [];
  let blockSamples = 0;
  const listen: Session['listen'] = async (lines, maxBlocks = Infinity) => {
    const helped = nextBlock?.();
    let blocks = 0;
    for await (const { block, diagnostics } of board.listen(lines, { blockSamples })) {
      await helped;
      const hash = createHash('sha256');
      for (const plane of block?.planes ?? []) hash.update(plane);
      heard.push(
        JSON.stringify([block?.start, block?.lines, block?.format, diagnostics, hash.digest('hex')]),
      );
      if (++blocks === maxBlocks) break;
    }
  };
  try {
    const { host, lineSamples } = await readyStream(board, { name: 'page', bytes: await photograph() });
    blockSamples = BLOCK_LINES * lineSamples;
    await script({ host, listen });
    const [{ snapshot }] = await host.perform({ kind: 'save' });
    return { heard, diagnostics: JSON.stringify(host.diagnostics), snapshot };
  } finally {
    await board.close();
  }
}

async function expectSame(options: BoardOptions, count: number, script: Script): Promise<string> {
  const { program, nextBlock } = watchedWorker();
  const several = await observe(openLocalBoard(options, { threads: { count, program } }), script, nextBlock);
  const one = await observe(openLocalBoard(options), script);
  expect(several).toEqual(one);
  return one.heard.join();
}

const listenAndSkip: Script = async ({ host, listen }) => {
  await listen(31);
  await host.skip(300);
  await listen(20);
};

describe('several threads give the words, diagnostics and state of one', () => {
  it.each<[ChipName, string, number]>([
    ['lm98722', 'default', 4],
    ['lm98722', 'cis', 2],
    ['lm98640', 'default', 2],
    ['lm98620', 'default', 2],
    ['lm98620', 'tracking', 2],
    ['lm98519', 'default', 2],
    ['lm98501', 'default', 2],
  ])('on the %s with preset %s, on %d', async (chip, preset, count) => {
    await expectSame(await shortBoard(chip, 1, preset), count, listenAndSkip);
  });

  it('on a flatbed whose carriage moves', async () => {
    await expectSame(smallFlatbed(), 2, listenAndSkip);
  });

  it('on two chips, whichever links the host hears', async () => {
    await expectSame(await shortBoard('lm98722', 1, 'dual'), 2, async ({ host, listen }) => {
      for (const chip of ['all', 1, 0] as const) {
        await host.selectChip(chip);
        await listen(20);
      }
    });
  });

  it('as faults come and go, and the signal clips', async () => {
    const faults = [
      'lamp-flicker depth=0.2 hz=250',
      'bit-errors rate=1e-3 after=12 lasts=14',
      'dropped-line after=30',
      'hot-pixels count=5 after=40',
    ];
    const heard = await expectSame(await shortBoard('lm98722'), 2, async ({ host, listen }) => {
      for (const fault of faults) await host.fault(parseFaultText(fault));
      await listen(60);
      await host.clearFaults();
      await change(host, { redPga: 255 });
      await listen(40);
    });
    expect(heard).toMatch(/fault-fired.*white-clipped/);
  });

  it('if the host breaks off, and then listens again', async () => {
    await expectSame(await shortBoard('lm98722'), 3, async ({ listen }) => {
      await listen(1000, 3);
      await listen(1000, 1);
      await listen(20);
    });
  });
});

describe('a worker that ends', () => {
  it.each([
    ["throw new Error('out of luck')", 'out of luck'],
    ['process.exit(3)', 'it exited with status 3'],
  ])('by %s fails that capture and the next, with the reason', async (death, reason) => {
    const { program, nextBlock } = watchedWorker(`if (block.chips[0]?.words?.start.line > 1e6) ${death};`);
    const board = openLocalBoard(await shortBoard('lm98722'), { threads: { count: 2, program } });
    const failure = new RunError(`one of the board's worker threads has ended: ${reason}`);
    const script: Script = async ({ host, listen }) => {
      await host.input({ kind: 'white' });
      await host.skip(1e6);
      await expect(listen(40)).rejects.toThrow(failure);
      await host.capture(1);
    };
    await expect(observe(board, script, nextBlock)).rejects.toThrow(failure);
  });
});
