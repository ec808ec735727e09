import { Controller, Get, Inject, Res } from '@nestjs/common';
import { Jobs } from '@scantwin/jobs';
import { Runtime } from '@scantwin/runtime';
import type { Response } from 'express';
import { openApiDocument } from './openapi';

@Controller()
export class SystemController {
  constructor(
    @Inject(Runtime) private readonly runtime: Runtime,
    @Inject(Jobs) private readonly jobs: Jobs,
  ) {}

  @Get('healthz')
  health(): { ok: true } {
    this.jobs.queue.check();
    return { ok: true };
  }

  @Get('metrics')
  async metrics(@Res() response: Response): Promise<void> {
    response.type(this.runtime.registry.contentType).send(await this.runtime.registry.metrics());
  }

  @Get('openapi.json')
  openApi(): object {
    return openApiDocument();
  }
}
