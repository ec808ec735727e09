import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer, type Server, type Socket } from 'node:net';
import { constants, tmpdir } from 'node:os';
import path from 'node:path';
import type { Board, BoardInfo, BoardOptions } from '@scantwin/board';
import { serveConnection, socketLines } from '@scantwin/console';
import { DiagnosticLog, failures, formatDiagnostic, InputError, messageOf } from '@scantwin/diagnostics';
import { temporaryFolder } from '@scantwin/files';
import { Host, observed, wrapBoard } from '@scantwin/host';
import type { TestFlags, VerdictFlags } from '../../options';
import { print, printJson } from '../../output';
import { usingTestBoard } from '../../test-aids';
import { type Ending, type PageFlags, runAndScan } from '../scan-after';
import { compiledShim } from './shim';
import { Spidev } from './spidev';

export interface ExecFlags extends TestFlags, PageFlags, VerdictFlags {
  readonly device: string;
}

const MAX_REQUEST_LENGTH = 1 << 20;

const WHY_NOT_RUN: Readonly<Record<string, string>> = {
  ENOENT: 'no such program',
  EACCES: 'it is not executable; a script needs its interpreter before it, or chmod +x',
};

/** The board is the command's, so a C client that asks for another must not be given this one in silence. */
function checkSameBoard(asked: BoardOptions, info: BoardInfo): void {
  if (asked.board) throw new InputError('under exec the board file comes from --board');
  for (const name of ['chip', 'preset', 'seed', 'ideal'] as const) {
    const value = name === 'chip' ? asked.chip?.toLowerCase() : asked[name];
    if (value !== undefined && value !== false && value !== info[name])
      throw new InputError(
        `the program asks for ${name}=${value}, and the board of exec has ${name}=${info[name]}: give exec --${name}`,
      );
  }
}

async function listen(socketPath: string, serve: (socket: Socket) => Promise<void>): Promise<Server> {
  const server = createServer({ allowHalfOpen: true }, (socket) => {
    // A program that ends with its connection open is nothing to report.
    void serve(socket.on('error', () => undefined).unref()).catch(() => socket.destroy());
  });
  await once(server.listen(socketPath), 'listening');
  return server;
}

function runProgram([program, ...args]: readonly string[], env: NodeJS.ProcessEnv): Promise<number> {
  return new Promise((resolve, reject) => {
    const child = spawn(program, args, { stdio: 'inherit', env: { ...process.env, ...env } });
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

async function runOnBoard(command: readonly string[], real: Board, flags: ExecFlags): Promise<Ending> {
  const shim = compiledShim();
  const log = new DiagnosticLog();
  let isReached = false;
  const watched = observed(real, {
    performed: (_, { diagnostics }) => log.add(...diagnostics),
    heard: (diagnostics) => log.add(...diagnostics),
  });
  const spidev = new Spidev(new Host(watched));
  const folder = temporaryFolder(tmpdir());
  const [spidevSocket, consoleSocket] = ['spidev', 'console'].map((name) => path.join(folder.path, name));
  const servers = [
    await listen(spidevSocket, async (socket) => {
      for await (const request of socketLines(socket, () => MAX_REQUEST_LENGTH)) {
        socket.write(
          `${await spidev.answer(request).catch((error: unknown) => (console.error(`error: ${messageOf(error)}`), '!'))}\n`,
        );
      }
      socket.end();
    }),
    // The C client finds the same board here, for pins and pixels.
    await listen(consoleSocket, (socket) =>
      serveConnection(socket, {
        openBoard: (asked) => {
          checkSameBoard(asked, real.info);
          return wrapBoard(watched, { close: () => Promise.resolve() });
        },
      }),
    ),
  ];
  for (const server of servers) server.on('connection', () => (isReached = true));
  const preload = [shim, process.env.LD_PRELOAD].filter(Boolean).join(':');
  const status = await runProgram(command, {
    LD_PRELOAD: preload,
    SCANTWIN_SPIDEV: flags.device,
    SCANTWIN_SPIDEV_SOCKET: spidevSocket,
    SCANTWIN_CONSOLE_ADDRESS: consoleSocket,
  }).finally(() => {
    for (const server of servers) server.close();
    folder.remove();
  });

  if (!isReached)
    console.error(
      `scantwin: the program never opened ${flags.device}, so nothing was tested. Name its device with --device; a statically linked program cannot be reached.`,
    );
  return { status, diagnostics: log.list() };
}

export async function exec(command: readonly string[], flags: ExecFlags): Promise<void> {
  const { status, diagnostics, scan } = await usingTestBoard(flags, (board) =>
    runAndScan(board, flags, path.basename(command[0]), () => runOnBoard(command, board, flags)),
  );
  if (flags.json) await printJson({ status, diagnostics, ...(scan && { report: scan.report }) });
  else {
    for (const entry of diagnostics)
      console.error(
        `scantwin: ${entry.frame === undefined ? '' : `frame ${entry.frame}: `}${formatDiagnostic(entry)}`,
      );
    await print(...(scan?.summary ?? []));
  }
  process.exitCode = status || (failures(diagnostics, flags).length > 0 ? 1 : 0);
}
