import { type Board, type BoardOptions, openLocalBoard } from '@scantwin/board';
import { InputError } from '@scantwin/diagnostics';
import { allInOne, serveGrpc } from '@scantwin/grpc-services';
import { checkFolderIsFree, JobsClient, MemoryQueue, scanJobRunner } from '@scantwin/jobs';
import { SampleCounter, serveApi, serveConsole } from '@scantwin/rest-api';
import { stackStatus } from '@scantwin/rpc';
import { type Running, Runtime } from '@scantwin/runtime';
import { stopRequested } from '../lifecycle';
import { boardOptionsOf } from '../open-board';
import { type BoardFlags, consolePortOf, type ListenFlags } from '../options';
import { announce } from './announce';

const CLOSING_MS = 3000;

/** An address to connect to, for one that was listened on. */
const reachable = (address: string): string => address.replace(/0\.0\.0\.0|\[::\]/, '127.0.0.1');

export interface ServeFlags extends ListenFlags, BoardFlags {
  readonly sane?: string;
  readonly sanePort?: number;
  readonly saneDataPort?: number;
}

const SCANNER_FLAGS = ['sanePort', 'saneDataPort', 'chip', 'seed', 'preset', 'board', 'ideal'] as const;

async function serveScanner(
  runtime: Runtime,
  flags: ServeFlags,
  openBoard: (options: BoardOptions) => Board,
): Promise<Running | undefined> {
  if (flags.sane === undefined) {
    const stray = SCANNER_FLAGS.find((name) => flags[name] !== undefined);
    if (!stray) return undefined;
    const flag = stray.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
    throw new InputError(`--${flag} is for the SANE scanner, and needs --sane IMAGE`);
  }
  const { SANE_PORT, serveSane } = await import('@scantwin/sane');
  const scanner = { image: { path: flags.sane }, board: await boardOptionsOf(flags), openBoard };
  return serveSane(runtime, scanner, {
    port: flags.sanePort ?? SANE_PORT,
    dataPort: flags.saneDataPort ?? 0,
  });
}

export async function serve(flags: ServeFlags): Promise<void> {
  const runtime = new Runtime('serve', {
    ...process.env,
    SCANTWIN_HOST: flags.host,
    SCANTWIN_DATA_DIR: flags.data,
  });
  const parts: Running[] = [];
  const counter = new SampleCounter();
  // Other clients must get their turn during a long run.
  const openBoard = (options: BoardOptions, signal?: AbortSignal): Board =>
    counter.watch(openLocalBoard(options, { yields: true, signal }));
  // The API takes the lock. Asking first names the holder before any busy port.
  await checkFolderIsFree(flags.data);
  try {
    const scanner = await serveScanner(runtime, flags, openBoard);
    if (scanner) parts.push(scanner);
    const sane = scanner && {
      sane: reachable(scanner.addresses.sane),
      saneData: reachable(scanner.addresses.saneData),
    };

    const grpcServer = await serveGrpc(runtime, flags.grpcPort, allInOne);
    parts.push(grpcServer);
    const grpc = reachable(grpcServer.addresses.grpc);

    // Jobs, consoles and the bench run the stages without gRPC. The calibration controller takes statistics, not samples.
    const status = async (): ReturnType<typeof stackStatus> =>
      (await stackStatus(grpc, { token: runtime.token })).map((service) =>
        service.name === 'calibration-controller'
          ? service
          : { ...service, samples: service.samples + counter.samples },
      );
    const queue = new MemoryQueue();
    const pipeline = { isOneProcess: true, status };
    const apiServer = await serveApi(runtime, { port: flags.httpPort, queue, openBoard, pipeline });
    parts.push(apiServer);
    const api = reachable(apiServer.addresses.http);

    const consoleServer = await serveConsole(runtime, consolePortOf(flags), openBoard);
    parts.push(consoleServer);
    const console = reachable(consoleServer.addresses.console);

    queue.start(scanJobRunner(runtime, new JobsClient(api, runtime.workerToken ?? runtime.token), openBoard));
    const stopped = stopRequested();
    await announce({ frontEnd: grpc, link: grpc, api, console, ...sane }, flags);
    await stopped;
    runtime.readiness.noteStopping();
    // Work that has not ended by then, such as a long wait on the bench, must not keep the process.
    setTimeout(() => process.exit(), runtime.graceMs + CLOSING_MS).unref();
  } finally {
    for (const part of parts.reverse()) await part.close();
  }
}
