import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { afterAll } from '@jest/globals';

export const BIN = path.resolve('bin/scantwin.js');

export interface Finished {
  readonly status: number;
  readonly stdout: string;
  readonly stderr: string;
}

export interface RunOptions {
  readonly input?: string | Buffer;
  readonly cwd?: string;
  readonly env?: Readonly<Record<string, string>>;
}

export function runProgram(
  program: string,
  args: readonly string[],
  { input = '', cwd, env }: RunOptions = {},
): Promise<Finished> {
  return new Promise((resolve) => {
    const child = execFile(
      program,
      args,
      { cwd, env: { ...process.env, ...env }, maxBuffer: 1 << 28 },
      (error, stdout, stderr) => resolve({ status: error ? (child.exitCode ?? -1) : 0, stdout, stderr }),
    );
    child.stdin?.on('error', () => undefined).end(input);
  });
}

/** Runs the built command, as a user would. */
export const scantwin = (args: readonly string[], options?: RunOptions): Promise<Finished> =>
  runProgram(process.execPath, [BIN, ...args], options);

/** A folder that is removed after the file's tests. */
export function scratchFolder(): string {
  const folder = mkdtempSync(path.join(tmpdir(), 'scantwin-test-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
