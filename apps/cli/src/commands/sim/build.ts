import { spawn } from 'node:child_process';
import { readdirSync } from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { chipNames } from '@scantwin/chips';
import { InputError, RunError } from '@scantwin/diagnostics';
import { cachedLibrary } from '../build-cache';

export type Simulator = 'icarus' | 'verilator';

/** The path is relative to dist/, where this file is bundled. */
const HDL = fileURLToPath(new URL('../hdl', import.meta.url));
const [BRIDGE, CLIENT] = [path.join(HDL, 'bridge'), path.join(HDL, '../c')];

/** The core first, for its macro. The chips last, so that a file with no time scale of its own gets their 1 ns. */
const MODULE_FILES = ['scantwin_core', 'scantwin_pll', 'scantwin_carriage', ...chipNames].map((name) =>
  path.join(HDL, `${name}.sv`),
);

const PACKAGES: Readonly<Record<string, string>> = {
  iverilog: 'iverilog',
  'iverilog-vpi': 'iverilog',
  verilator: 'verilator, make and g++',
};

/** Runs a tool to its end, and gives what it printed. */
function runTool(program: string, args: readonly string[], job: string): Promise<string> {
  return new Promise((resolve, reject) => {
    const child = spawn(program, args, { stdio: ['ignore', 'pipe', 'pipe'] });
    const printed = { stdout: '', stderr: '' };
    for (const name of ['stdout', 'stderr'] as const)
      child[name].setEncoding('utf8').on('data', (text: string) => (printed[name] += text));
    const stop = (): void => void child.kill();
    process.once('exit', stop);
    child.once('error', () => {
      const packages = PACKAGES[program] ?? 'gcc and libc6-dev';
      reject(
        new InputError(`sim needs "${program}", and cannot run it. On Debian or Ubuntu, install ${packages}`),
      );
    });
    child.once('close', (status) => {
      process.off('exit', stop);
      if (status !== 0)
        return reject(
          new RunError(`${program} could not ${job}:\n${(printed.stderr || printed.stdout).trim()}`),
        );
      process.stderr.write(printed.stderr);
      resolve(printed.stdout);
    });
  });
}

/** The bridge as a shared library, compiled on first use and kept in the user's cache. */
function compiledBridge(simulator: Simulator): Promise<string> {
  const isIcarus = simulator === 'icarus';
  const files = [
    ...readdirSync(BRIDGE).map((name) => path.join(BRIDGE, name)),
    ...['scantwin.c', 'scantwin.h'].map((name) => path.join(CLIENT, name)),
  ].filter((file) => path.basename(file) !== (isIcarus ? 'dpi.c' : 'vpi.c'));
  const library = { name: 'scantwin', ending: isIcarus ? 'vpi' : 'so', sources: files };
  return cachedLibrary(library, async (output) => {
    const headers = isIcarus
      ? (await runTool('iverilog-vpi', ['--cflags'], 'name its headers')).match(/-I\S+/g)
      : [];
    const options = ['-shared', '-fPIC', '-O2', '-fno-semantic-interposition', ...(headers ?? [])];
    const sources = files.filter((file) => file.endsWith('.c'));
    await runTool(
      process.env.CC || 'cc',
      [...options, '-o', output, ...sources, '-lm'],
      'compile the bridge',
    );
  });
}

/** What `iverilog` or `verilator` needs, before the user's own files, to know the chips' modules. */
export async function simulatorFlags(simulator: Simulator): Promise<string[]> {
  const bridge = await compiledBridge(simulator);
  const own =
    simulator === 'icarus'
      ? ['-g2012', '-L', path.dirname(bridge), '-m', path.basename(bridge, '.vpi')]
      : ['--timing', '--timescale', '1ns/1ps', '-Wno-fatal', '-Wno-lint', '-Wno-style', '-LDFLAGS', bridge];
  return [...own, `-I${HDL}`, ...MODULE_FILES];
}

export interface Bench {
  readonly simulator: Simulator;
  readonly top: string;
  /** Files, and options for the compiler. */
  readonly args: readonly string[];
}

/** Compiles a bench into a folder, and gives the command that runs it. */
export async function compileBench({ simulator, top, args }: Bench, folder: string): Promise<string[]> {
  const flags = await simulatorFlags(simulator);
  const program = path.resolve(folder, 'bench');
  if (simulator === 'icarus') {
    await runTool('iverilog', [...flags, '-s', top, '-o', program, ...args], 'compile the bench');
    return ['vvp', '-n', program];
  }
  const build = ['--binary', '-j', '0', '--top-module', top, '--Mdir', path.resolve(folder), '-o', 'bench'];
  await runTool('verilator', [...flags, ...build, ...args], 'compile the bench');
  return [program];
}
