import { type Board, type BoardOptions, openLocalBoard } from '@scantwin/board';
import { allInOne, serveGrpc } from '@scantwin/grpc-services';
import { JobsClient, MemoryQueue, scanJobRunner } from '@scantwin/jobs';
import { SampleCounter, serveApi, serveConsole } from '@scantwin/rest-api';
import { stackStatus } from '@scantwin/rpc';
import { type Running, Runtime } from '@scantwin/runtime';
import { stopRequested } from '../lifecycle';
import { consolePortOf, type ListenFlags } from '../options';
import { announce } from './announce';

/** An address to connect to, for one that was listened on. */
const reachable = (address: string): string => address.replace(/0\.0\.0\.0|\[::\]/, '127.0.0.1');

export async function serve(flags: ListenFlags): Promise<void> {
  const runtime = new Runtime('serve', {
    ...process.env,
    SCANTWIN_HOST: flags.host,
    SCANTWIN_DATA_DIR: flags.data,
  });
  const parts: Running[] = [];
  const counter = new SampleCounter();
  // Other clients must get their turn during a long run.
  const openBoard = (options: BoardOptions): Board =>
    counter.watch(openLocalBoard(options, { yields: true }));
  try {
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

    queue.start(scanJobRunner(runtime, new JobsClient(api, runtime.token), openBoard));
    const stopped = stopRequested();
    await announce({ frontEnd: grpc, link: grpc, api, console }, flags);
    await stopped;
  } finally {
    for (const part of parts.reverse()) await part.close();
  }
}
