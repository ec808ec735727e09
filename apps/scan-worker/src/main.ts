import { openLocalBoard } from '@scantwin/board';
import { checkWorkplace, DEFAULT_API_URL, JobsClient, scanJobRunner, startRedisWorker } from '@scantwin/jobs';
import { checkLink, checkServices, collectBlocksEagerly, connectBoard } from '@scantwin/rpc';
import { runProgram, serveMetrics } from '@scantwin/runtime';
import { z } from 'zod';

const workerSettings = z.object({
  SCANTWIN_API_URL: z.url().default(DEFAULT_API_URL),
  SCANTWIN_WORKER_STAGES: z.enum(['services', 'local']).default('services'),
});

await runProgram('scan-worker', async (runtime) => {
  collectBlocksEagerly();
  const { token, workerToken, services } = runtime;
  const { SCANTWIN_API_URL: url, SCANTWIN_WORKER_STAGES: stages } = runtime.settings(workerSettings);
  const api = new JobsClient(url, workerToken ?? token);
  // A local board must let the event loop turn, or the job's lock would run out.
  const runner = scanJobRunner(runtime, api, (options, signal) =>
    stages === 'local'
      ? openLocalBoard(options, { yields: true, signal })
      : connectBoard({ ...services, signal }, options),
  );
  const worker = startRedisWorker(runtime, runner, async (depth) => {
    await checkWorkplace(api);
    if (stages === 'local') return;
    await checkServices(services);
    if (depth === 'thorough') await checkLink(services);
  });
  runtime.readiness.add(() => worker.whyNotReady());
  return [worker, await serveMetrics(runtime, 9465)];
});
