import { mkdirSync } from 'node:fs';
import path from 'node:path';
import { fileError } from '@scantwin/files';
import { checkFolderIsFree } from '@scantwin/jobs';
import { Stack } from '@scantwin/launcher';
import { checkExposure, readSettings, setting, tlsIdentityFrom, tokenFrom } from '@scantwin/runtime';
import { z } from 'zod';
import { stopRequested } from '../lifecycle';
import { consolePortOf, type ListenFlags } from '../options';
import { announce } from './announce';

const USUAL_GRPC_PORT = 50051;

/** A stack that has been moved off its usual port may have a neighbour, so it leaves the usual metrics ports alone. */
function metricsPortFor(grpcPort: number, workers: number): number | 'usual' {
  if (!process.env.SCANTWIN_METRICS_PORT) return grpcPort === USUAL_GRPC_PORT ? 'usual' : 0;
  // The ports of three more services and of the workers follow it.
  const schema = z.object({ SCANTWIN_METRICS_PORT: setting.whole(0, 65535 - 3 - workers, 0) });
  return readSettings(schema, process.env).SCANTWIN_METRICS_PORT;
}

export async function up(flags: ListenFlags & { workers: number }): Promise<void> {
  const { host, grpcPort, httpPort, workers } = flags;
  checkExposure(host, tokenFrom(process.env));
  tlsIdentityFrom(process.env);
  const metricsPort = metricsPortFor(grpcPort, workers);
  const dataFolder = path.resolve(flags.data);
  try {
    mkdirSync(dataFolder, { recursive: true });
  } catch (error) {
    throw fileError('keep jobs in', flags.data, error);
  }
  // The API takes the lock. Asking first starts no process in vain, and names the holder before any busy port.
  await checkFolderIsFree(dataFolder);
  const stack = await Stack.start({
    host,
    grpcPort,
    metricsPort,
    jobs: {
      dataFolder,
      httpPort,
      consolePort: consolePortOf(flags),
      workers,
      redisUrl: process.env.REDIS_URL || undefined,
    },
    onLog: console.error,
  });
  const stopped = stopRequested();
  for (const child of stack.children) child.keepRunning(console.error);
  const processes = stack.children.map(({ name, pid, addresses }) => ({ name, pid, ...addresses }));
  await announce(
    {
      frontEnd: stack.frontEndAddress,
      link: stack.child('lvds-link').addresses.grpc,
      api: stack.apiUrl,
      console: stack.child('scan-api').addresses.console,
    },
    flags,
    { processes },
  );
  await stopped;
  await stack.stop();
}
