import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import path from 'node:path';
import { createInterface } from 'node:readline';
import type { Readable } from 'node:stream';
import { fileURLToPath } from 'node:url';
import { InputError, RunError } from '@scantwin/diagnostics';

/** The programs are bundled side by side. Tests, which run from source, say where. */
export const programPath = (name: string): string =>
  path.join(process.env.SCANTWIN_DIST ?? fileURLToPath(new URL('.', import.meta.url)), `${name}.js`);

export interface Launch {
  readonly command: string;
  readonly args: readonly string[];
  readonly env?: Readonly<Record<string, string | undefined>>;
  /** For a program that is not ours: the words that it prints when it is ready. Ours send their addresses. */
  readonly readyText?: string;
  readonly onLog?: (line: string) => void;
}

/**
 * Every block passes through several fresh buffers. By default glibc maps and unmaps each one, and the page faults
 * cost more than the model does.
 */
const ALLOCATOR = {
  MALLOC_MMAP_THRESHOLD_: String(16 << 20),
  MALLOC_TRIM_THRESHOLD_: String(64 << 20),
  MALLOC_ARENA_MAX: '2',
};

const running = new Set<ChildProcess>();
process.on('exit', () => running.forEach((child) => child.kill('SIGKILL')));

/** One process that can be started, killed and started again. It does not outlive this one. */
export class Child {
  addresses: Readonly<Record<string, string>> = {};
  /** Called if it ends, once ready, without being told to. */
  onCrash?: () => void;
  private process: ChildProcess | undefined;

  constructor(
    readonly name: string,
    private readonly launch: Launch,
  ) {}

  static program(name: string, program: string, env: Launch['env'], onLog?: Launch['onLog']): Child {
    return new Child(name, {
      command: process.execPath,
      args: [programPath(program)],
      env: { ...ALLOCATOR, ...env },
      onLog,
    });
  }

  get pid(): number | undefined {
    return this.process?.pid;
  }

  start(): Promise<void> {
    const { command, args, env, readyText, onLog } = this.launch;
    // Its own process group keeps a terminal's Ctrl-C from reaching it out of turn.
    const child = spawn(command, args, {
      env: { ...process.env, ...env },
      detached: true,
      stdio: readyText ? ['ignore', 'pipe', 'pipe'] : ['ignore', 'pipe', 'pipe', 'ipc'],
    });
    running.add((this.process = child));
    let lastLine = '';
    let isReady = false;
    return new Promise((resolve, reject) => {
      const ready = (addresses: object): void => {
        this.addresses = addresses as Child['addresses'];
        isReady = true;
        resolve();
      };
      for (const output of [child.stdout, child.stderr] as Readable[]) {
        createInterface(output).on('line', (line) => {
          lastLine = line;
          if (readyText && line.includes(readyText)) ready({});
          if (isReady) onLog?.(line);
        });
      }
      child.once('message', ready);
      child.once('error', (error: NodeJS.ErrnoException) =>
        reject(error.code === 'ENOENT' ? new InputError(`${command} is not on the PATH`) : error),
      );
      child.once('close', (status) => {
        running.delete(child);
        const reason = /"msg":"((?:[^"\\]|\\.)*)"/.exec(lastLine)?.[1] ?? lastLine;
        if (!isReady)
          reject(new (status === 2 ? InputError : RunError)(`${this.name} did not start: ${reason}`));
        else if (this.process === child) this.onCrash?.();
        if (this.process === child) this.process = undefined;
      });
    });
  }

  /** Resolves with its exit status, or null if a signal ended it. */
  async stop(signal: NodeJS.Signals = 'SIGTERM'): Promise<number | null> {
    const child = this.process;
    this.process = undefined;
    if (!child || !running.has(child)) return null;
    const closed = once(child, 'close');
    child.kill(signal);
    return ((await closed) as [number | null])[0];
  }
}
