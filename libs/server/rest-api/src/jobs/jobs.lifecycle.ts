import type { Server } from 'node:http';
import {
  Inject,
  Injectable,
  type OnApplicationBootstrap,
  type OnApplicationShutdown,
  type OnModuleDestroy,
} from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import { Jobs } from '@scantwin/jobs';
import { Runtime } from '@scantwin/runtime';
import { jobsSettings } from './settings';

/** Sweeps the jobs while the API runs, and closes their queue when it stops. */
@Injectable()
export class JobsLifecycle implements OnApplicationBootstrap, OnModuleDestroy, OnApplicationShutdown {
  private readonly sweepEveryMs: number;
  private timer: NodeJS.Timeout | undefined;
  private isStopping = false;

  constructor(
    @Inject(Runtime) runtime: Runtime,
    @Inject(Jobs) private readonly jobs: Jobs,
    @Inject(HttpAdapterHost) private readonly http: HttpAdapterHost,
  ) {
    this.sweepEveryMs = 1e3 * runtime.settings(jobsSettings).SCANTWIN_SWEEP_SECONDS;
  }

  /** A server that cannot get its port must change nothing, so the first sweep waits for the port. */
  onApplicationBootstrap(): void {
    const server = this.http.httpAdapter.getHttpServer() as Server;
    server.once('listening', () => void this.sweep());
  }

  /** This hook runs while the API still answers, which a job that is being stopped needs. */
  async onModuleDestroy(): Promise<void> {
    this.isStopping = true;
    clearTimeout(this.timer);
    await this.jobs.queue.close();
  }

  onApplicationShutdown(): void {
    this.jobs.store.close();
  }

  private async sweep(): Promise<void> {
    await this.jobs.sweep();
    if (!this.isStopping) this.timer = setTimeout(() => void this.sweep(), this.sweepEveryMs);
  }
}
