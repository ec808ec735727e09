import 'reflect-metadata';
import { once } from 'node:events';
import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { ExpressAdapter, type NestExpressApplication } from '@nestjs/platform-express';
import { type JobQueue, Jobs, JobStore } from '@scantwin/jobs';
import { boardLimits, joinAddress, nestLogger, type Running, Runtime, setting } from '@scantwin/runtime';
import { LiveBoards, type OpenBoard, ScanViews } from './workbench';
import { z } from 'zod';
import { BoardsController } from './boards.controller';
import { dashboard } from './dashboard';
import { ErrorFilter } from './errors';
import { guard } from './guard';
import { JobsController } from './jobs.controller';
import { SystemController } from './system.controller';
import { PIPELINE, type Pipeline, ViewsController } from './views.controller';

export interface ApiOptions {
  readonly port: number;
  readonly queue: JobQueue;
  readonly openBoard: OpenBoard;
  readonly pipeline: Pipeline;
}

const settings = z.object({
  SCANTWIN_DATA_DIR: z.string().default('scantwin-data'),
  SCANTWIN_MAX_JOBS: setting.whole(1, 1e6, 10_000),
  SCANTWIN_MAX_LIVE_BOARDS: setting.whole(1, 1000, 16),
  SCANTWIN_RETENTION_HOURS: setting.real(0, 1e6, 24 * 7),
  SCANTWIN_SWEEP_SECONDS: setting.real(0.1, 3600, 10),
});

@Module({ controllers: [JobsController, BoardsController, ViewsController, SystemController] })
class ApiModule {}

export async function serveApi(
  runtime: Runtime,
  { port, queue, openBoard, pipeline }: ApiOptions,
): Promise<Running> {
  const { SCANTWIN_DATA_DIR, SCANTWIN_MAX_JOBS, SCANTWIN_RETENTION_HOURS, SCANTWIN_SWEEP_SECONDS } =
    runtime.settings(settings);
  const { logger, host, token } = runtime;
  const store = new JobStore(SCANTWIN_DATA_DIR);
  for (const problem of store.unreadable)
    logger.warn(`a stored job cannot be read, and is left alone: ${problem}`);
  const jobs = new Jobs(
    store,
    queue,
    { mostWaiting: SCANTWIN_MAX_JOBS, retentionMs: 3.6e6 * SCANTWIN_RETENTION_HOURS },
    logger,
  );
  runtime.gauge('scantwin_jobs_unfinished', 'Jobs that wait or run', () => jobs.unfinished.length);
  const boards = new LiveBoards(openBoard, {
    most: runtime.settings(settings).SCANTWIN_MAX_LIVE_BOARDS,
    idleSeconds: runtime.settings(boardLimits).SCANTWIN_IDLE_SECONDS,
  });
  const scans = new ScanViews();

  const providers = [
    { provide: LiveBoards, useValue: boards },
    { provide: ScanViews, useValue: scans },
    { provide: PIPELINE, useValue: pipeline },
    { provide: Runtime, useValue: runtime },
    { provide: Jobs, useValue: jobs },
  ];
  const options = {
    logger: nestLogger(logger),
    abortOnError: false,
    bodyParser: false,
    forceCloseConnections: true,
  };
  const app = await NestFactory.create<NestExpressApplication>(
    { module: ApiModule, providers },
    new ExpressAdapter(),
    options,
  );
  app.disable('x-powered-by');
  app.use(guard(token));
  app.use(dashboard);
  app.useBodyParser('json');
  app.useGlobalFilters(new ErrorFilter(logger));
  // Nest's own `listen` would log a busy port in its words, beside ours.
  const server: Server = (await app.init()).getHttpServer();
  await once(server.listen(port, host), 'listening').catch((error: unknown) =>
    Promise.reject(runtime.cannotListen(port, error)),
  );

  let timer: NodeJS.Timeout | undefined;
  let isOpen = true;
  const sweep = (): void =>
    void jobs.sweep().then(() => isOpen && (timer = setTimeout(sweep, 1e3 * SCANTWIN_SWEEP_SECONDS)));
  sweep();
  return {
    addresses: { http: `http://${joinAddress(host, (server.address() as AddressInfo).port)}` },
    async close() {
      isOpen = false;
      clearTimeout(timer);
      await queue.close();
      await app.close();
      await boards.closeAll();
      scans.closeAll();
    },
  };
}
