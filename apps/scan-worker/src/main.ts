import { DEFAULT_API_URL, JobsClient, scanJobRunner, startRedisWorker } from '@scantwin/jobs';
import { collectBlocksEagerly, connectBoard } from '@scantwin/rpc';
import { runProgram, serveMetrics } from '@scantwin/runtime';
import { z } from 'zod';

await runProgram('scan-worker', async (runtime) => {
  collectBlocksEagerly();
  const { token, services } = runtime;
  const { SCANTWIN_API_URL: url } = runtime.settings(
    z.object({ SCANTWIN_API_URL: z.url().default(DEFAULT_API_URL) }),
  );
  const worker = startRedisWorker(
    runtime,
    scanJobRunner(runtime, new JobsClient(url, token), (options) => connectBoard(services, options)),
  );
  return [worker, await serveMetrics(runtime, 9465, worker.isConnected)];
});
