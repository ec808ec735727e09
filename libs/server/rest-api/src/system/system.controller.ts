import { Controller, Get, Inject, Res } from '@nestjs/common';
import { ApiOkResponse, ApiOperation } from '@nestjs/swagger';
import { Jobs } from '@scantwin/jobs';
import { Runtime } from '@scantwin/runtime';
import type { Response } from 'express';

@Controller()
export class SystemController {
  constructor(
    @Inject(Runtime) private readonly runtime: Runtime,
    @Inject(Jobs) private readonly jobs: Jobs,
  ) {}

  @Get('healthz')
  @ApiOperation({ summary: 'Whether jobs can be accepted', security: [] })
  @ApiOkResponse({ description: 'They can' })
  getHealth(): { ok: true } {
    this.jobs.queue.check();
    return { ok: true };
  }

  @Get('metrics')
  @ApiOperation({ summary: 'Prometheus metrics' })
  @ApiOkResponse({ description: 'In the text format' })
  async getMetrics(@Res() response: Response): Promise<void> {
    const { metrics } = this.runtime;
    response.type(metrics.contentType).send(await metrics.text());
  }
}
