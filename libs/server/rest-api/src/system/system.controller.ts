import { Controller, Get, Inject, Req, Res } from '@nestjs/common';
import { ApiOkResponse, ApiOperation } from '@nestjs/swagger';
import { UnavailableError } from '@scantwin/diagnostics';
import { Runtime } from '@scantwin/runtime';
import type { Request, Response } from 'express';

@Controller()
export class SystemController {
  constructor(@Inject(Runtime) private readonly runtime: Runtime) {}

  @Get('healthz')
  @ApiOperation({ summary: 'Liveness: whether the process answers', security: [] })
  @ApiOkResponse({ description: 'It does' })
  getHealth(): { ok: true } {
    return { ok: true };
  }

  @Get('readyz')
  @ApiOperation({ summary: 'Readiness: whether jobs can be accepted', security: [] })
  @ApiOkResponse({ description: 'They can' })
  async getReadiness(@Req() request: Request): Promise<{ ok: true }> {
    const problem = await this.runtime.whyNotReady(request.headers);
    if (problem !== undefined) throw new UnavailableError(problem);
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
