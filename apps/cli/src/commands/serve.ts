import { type Board, type BoardOptions, openLocalBoard } from '@scantwin/board';
import { allInOneModules, serveGrpc } from '@scantwin/grpc-services';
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
  // Jobs, consoles and the bench run the stages without gRPC. The calibration controller takes statistics, not samples.
  const status = async (): ReturnType<typeof stackStatus> =>
    (await stackStatus(reachable(parts[0].addresses.grpc), { token: runtime.token })).map((service) =>
      service.name === 'calibration-controller'
        ? service
        : { ...service, samples: service.samples + counter.samples },
    );
  try {
    const grpcPort = (): number => Number(parts[0].addresses.grpc.split(':').at(-1));
    parts.push(await serveGrpc(runtime, flags.grpcPort, allInOneModules(runtime, grpcPort)));
    const queue = new MemoryQueue();
    parts.push(
      await serveApi(runtime, {
        port: flags.httpPort,
        queue,
        openBoard,
        pipeline: { isOneProcess: true, status },
      }),
    );
    parts.push(await serveConsole(runtime, consolePortOf(flags), openBoard));
    const [grpc, api, console] = [
      parts[0].addresses.grpc,
      parts[1].addresses.http,
      parts[2].addresses.console,
    ].map(reachable);
    queue.start(scanJobRunner(runtime, new JobsClient(api, runtime.token), openBoard));
    const stopped = stopRequested();
    await announce({ frontEnd: grpc, link: grpc, api, console }, flags);
    await stopped;
  } finally {
    for (const part of parts.reverse()) await part.close();
  }
}
