import { serveApi, serveConsole } from '@scantwin/rest-api';
import { RedisQueue, redisSettings } from '@scantwin/jobs';
import { connectBoard, stackStatus } from '@scantwin/rpc';
import { runProgram, setting } from '@scantwin/runtime';
import { z } from 'zod';

const ports = z.object({ SCANTWIN_PORT: setting.port(8080), SCANTWIN_CONSOLE_PORT: setting.port(5025) });

await runProgram('scan-api', async (runtime) => {
  const { SCANTWIN_PORT: port, SCANTWIN_CONSOLE_PORT: consolePort } = runtime.settings(ports);
  const { services } = runtime;
  const queue = new RedisQueue(runtime.settings(redisSettings), runtime.logger);
  await queue.firstTry();
  return [
    await serveApi(runtime, {
      port,
      queue,
      openBoard: (options, signal) => connectBoard({ ...services, signal }, options),
      pipeline: { isOneProcess: false, status: () => stackStatus(services.address, services) },
    }),
    await serveConsole(runtime, consolePort, (options, signal) =>
      connectBoard({ ...services, signal }, options),
    ),
  ];
});
