import { spawn, type StdioOptions } from 'node:child_process';
import { once } from 'node:events';
import { createServer, type Server, type Socket } from 'node:net';
import { constants } from 'node:os';
import { failures, formatDiagnostic, InputError } from '@scantwin/diagnostics';
import type { BoardFlags, VerdictFlags } from '../options';
import { print, printJson } from '../output';
import type { ScannedEnding } from './scan-after';

// Runs the user's own program beside a board.

const WHY_NOT_RUN: Readonly<Record<string, string>> = {
  ENOENT: 'no such program',
  EACCES: 'it is not executable; a script needs its interpreter before it, or chmod +x',
};

export async function listen(socketPath: string, serve: (socket: Socket) => void): Promise<Server> {
  // A program that ends with its connection open is nothing to report.
  const server = createServer({ allowHalfOpen: true }, (socket) =>
    serve(socket.on('error', () => undefined).unref()),
  );
  await once(server.listen(socketPath), 'listening');
  return server;
}

/** Gives its exit status. */
export function runProgram(
  [program, ...args]: readonly string[],
  env: NodeJS.ProcessEnv,
  stdio: StdioOptions = 'inherit',
): Promise<number> {
  return new Promise((resolve, reject) => {
    const child = spawn(program, args, { stdio, env: { ...process.env, ...env } });
    const stop = (): void => void child.kill();
    process.once('exit', stop);
    child.once('error', ({ code = '', message }: NodeJS.ErrnoException) =>
      reject(new InputError(`cannot run ${program}: ${WHY_NOT_RUN[code] ?? message}`)),
    );
    child.once('close', (status, signal) =>
      resolve(status ?? 128 + constants.signals[signal as NodeJS.Signals]),
    );
  });
}

/** Prints the diagnostics, and sets the exit status. */
export async function printEnding(
  { status, diagnostics, scan }: ScannedEnding,
  flags: BoardFlags & VerdictFlags,
): Promise<void> {
  process.exitCode = status || (failures(diagnostics, flags).length > 0 ? 1 : 0);
  if (flags.json) await printJson({ status, diagnostics, ...(scan && { report: scan.report }) });
  else {
    for (const entry of diagnostics)
      console.error(
        `scantwin: ${entry.frame === undefined ? '' : `frame ${entry.frame}: `}${formatDiagnostic(entry)}`,
      );
    await print(...(scan?.summary ?? []));
  }
}
