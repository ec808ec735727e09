import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readdirSync } from 'node:fs';
import { createServer, type Socket } from 'node:net';
import path from 'node:path';
import type { Board } from '@scantwin/board';
import { serveConnection } from '@scantwin/console';
import { wrapBoard } from '@scantwin/host';

export type Simulator = 'icarus' | 'verilator';

export interface Finished {
  readonly status: number;
  readonly output: string;
}

/** These benches run for less time than an optimiser would take, and share one build of Verilator's own library. */
export function quickBuild(buildFolder: string): string[] {
  mkdirSync(buildFolder, { recursive: true });
  const kept = readdirSync(buildFolder).flatMap((name) =>
    /^verilated.*\.o$/.test(name) ? `-o ${name}` : [],
  );
  return ['-MAKEFLAGS', ['OPT_FAST=-O0 OPT_GLOBAL=-O0 VM_PARALLEL_BUILDS=0', ...kept].join(' ')];
}

const TIMEOUT_MS = 600_000;

export const run = ([program, ...args]: readonly string[], cwd?: string, env = {}): Promise<Finished> =>
  new Promise((resolve) => {
    const options = { cwd, env: { ...process.env, ...env }, timeout: TIMEOUT_MS };
    const child = execFile(program, args, options, (error, stdout, stderr) =>
      resolve({ status: error ? (child.exitCode ?? -1) : 0, output: stdout + stderr }),
    );
  });

const BIN = path.resolve('bin/scantwin.js');

export const sim = (simulator: Simulator, args: readonly string[], cwd?: string): Promise<Finished> =>
  run([process.execPath, BIN, 'sim', '--simulator', simulator, ...args], cwd);

/** Compiles one of this folder's benches as a user's makefile would, and gives the command that runs it. */
export async function compile(simulator: Simulator, top: string, folder: string): Promise<string[]> {
  const flags = (await sim(simulator, ['--flags'])).output.trim().split(' ');
  const [file, program] = [path.resolve('tools/hdl', `${top}.sv`), path.join(folder, top)];
  const build = path.join(folder, 'build');
  const { status, output } = await run(
    simulator === 'icarus'
      ? ['iverilog', ...flags, '-s', top, '-o', program, file]
      : [
          'verilator',
          ...flags,
          ...quickBuild(build),
          '--Mdir',
          build,
          '--binary',
          '-j',
          '0',
          '--top-module',
          top,
          '-o',
          program,
          file,
        ],
  );
  if (status !== 0) throw new Error(`${top} does not compile:\n${output}`);
  return simulator === 'icarus' ? ['vvp', '-n', program] : [program];
}

/** Runs a compiled bench against a console in this process. The boards stay open. */
export async function runAgainst(
  command: readonly string[],
  folder: string,
  boardFor: (chip: string, socket: Socket) => Board,
): Promise<Finished> {
  const address = path.join(folder, 'console');
  const server = createServer((socket) => {
    const openBoard = ({ chip = '' }): Board =>
      wrapBoard(boardFor(chip, socket), { close: () => Promise.resolve() });
    serveConnection(
      socket.on('error', () => undefined),
      { openBoard },
    ).catch(() => socket.destroy());
  });
  await once(server.listen(address), 'listening');
  return run(command, folder, { SCANTWIN_CONSOLE_ADDRESS: address }).finally(() => server.close());
}
