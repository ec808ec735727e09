import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import path from 'node:path';
import { createInterface } from 'node:readline';
import type { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { InputError, messageOf, RunError } from '@scantwin/diagnostics';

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
  /** How long it may take to stop before it is killed. */
  readonly stopMs?: number;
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

const FIRST_RESTART_MS = 500;
const MAX_RESTART_MS = 4000;
const START_MS = 120_000;
const STOP_MS = 5000;
/** Enough for a stack trace. */
const KEPT_LINES = 30;

/**
 * Our programs end when their channel to this process closes. Another program is given a guard in its own process group,
 * which kills the group when the pipe from this process closes. The program keeps the shell's process id.
 */
const GUARDED = 'exec 3<&0; (read _ <&3; kill -KILL 0) >/dev/null 2>&1 & exec "$@" 3<&- </dev/null';
const NOT_ON_PATH = 127;

function spawnOf({ command, args, env, readyText }: Launch): ChildProcess {
  // Its own process group keeps a terminal's Ctrl-C from reaching it out of turn.
  const options = { env: { ...process.env, ...env }, detached: true };
  if (!readyText) return spawn(command, args, { ...options, stdio: ['ignore', 'pipe', 'pipe', 'ipc'] });
  if (process.platform === 'win32') return spawn(command, args, options);
  return spawn('/bin/sh', ['-c', GUARDED, 'sh', command, ...args], options);
}

const running = new Set<ChildProcess>();
process.on('exit', () => running.forEach((child) => child.kill('SIGKILL')));

/** One process that can be started, killed and started again. It does not outlive this one. */
export class Child {
  addresses: Readonly<Record<string, string>> = {};
  /** Called if it ends, once ready, without being told to. It is given the exit status or signal, and the last output. */
  onCrash?: (ending: string, lastLines: readonly string[]) => void;
  private process: ChildProcess | undefined;

  constructor(
    readonly name: string,
    private readonly launch: Launch,
  ) {}

  static program(name: string, program: string, env: Launch['env'], onLog?: Launch['onLog']): Child {
    // A program gives its work the grace period, and ends itself 3 s after that.
    const graceSeconds = Number((env?.SCANTWIN_GRACE_SECONDS ?? process.env.SCANTWIN_GRACE_SECONDS) || 5);
    return new Child(name, {
      command: process.execPath,
      args: [programPath(program)],
      env: { ...ALLOCATOR, ...env },
      onLog,
      stopMs: 1e3 * graceSeconds + STOP_MS,
    });
  }

  get pid(): number | undefined {
    return this.process?.pid;
  }

  start(): Promise<void> {
    const { command, readyText, onLog } = this.launch;
    const child = spawnOf(this.launch);
    running.add((this.process = child));
    const lastLines: string[] = [];
    let isReady = false;
    const deadline = setTimeout(() => {
      lastLines.push(`it was not ready after ${START_MS / 1e3} s`);
      child.kill('SIGKILL');
    }, START_MS).unref();
    const missing = (): Error => new InputError(`${command} is not on the PATH`);
    return new Promise((resolve, reject) => {
      const ready = (addresses: object): void => {
        this.addresses = addresses as Child['addresses'];
        isReady = true;
        clearTimeout(deadline);
        resolve();
      };
      for (const output of [child.stdout, child.stderr] as Readable[]) {
        createInterface(output).on('line', (line) => {
          if (lastLines.push(line) > KEPT_LINES) lastLines.shift();
          if (readyText && line.includes(readyText)) ready({});
          if (isReady) onLog?.(line);
        });
      }
      child.once('message', ready);
      child.once('error', (error: NodeJS.ErrnoException) =>
        reject(error.code === 'ENOENT' ? missing() : error),
      );
      child.once('close', (status, signal) => {
        running.delete(child);
        clearTimeout(deadline);
        if (!isReady && status === NOT_ON_PATH) reject(missing());
        const ending = `it ended with ${signal ?? status}`;
        const lastLine = lastLines.at(-1) ?? '';
        const reason = /"msg":"((?:[^"\\]|\\.)*)"/.exec(lastLine)?.[1] ?? (lastLine || ending);
        if (!isReady)
          reject(new (status === 2 ? InputError : RunError)(`${this.name} did not start: ${reason}`));
        else if (this.process === child) this.onCrash?.(ending, lastLines);
        if (this.process === child) this.process = undefined;
      });
    });
  }

  /** Starts it again whenever it ends, as Docker's restart policy would, until `onCrash` is cleared. */
  keepRunning(report: (message: string) => void): void {
    const restart = async (): Promise<void> => {
      report(`${this.name} has ended; starting it again`);
      for (let waitMs = FIRST_RESTART_MS; ; waitMs = Math.min(2 * waitMs, MAX_RESTART_MS)) {
        await sleep(waitMs);
        if (!this.onCrash) return;
        try {
          return await this.start();
        } catch (error) {
          report(messageOf(error));
        }
      }
    };
    this.onCrash = () => void restart();
    if (!this.process) void restart();
  }

  /** Resolves with its exit status, or null if a signal ended it. One that does not stop in time is killed. */
  async stop(signal: NodeJS.Signals = 'SIGTERM'): Promise<number | null> {
    const child = this.process;
    this.process = undefined;
    if (!child || !running.has(child)) return null;
    const closed = once(child, 'close');
    child.kill(signal);
    const deadline = setTimeout(() => child.kill('SIGKILL'), this.launch.stopMs ?? STOP_MS);
    const [status] = (await closed.finally(() => clearTimeout(deadline))) as [number | null];
    return status;
  }
}
