import { Body, Controller, HttpCode, Inject, Param, Post, Put, Req, UseGuards } from '@nestjs/common';
import { ApiOkResponse, ApiOperation } from '@nestjs/swagger';
import { checkFileSize, type Job, Jobs, jobSchema, type Outcome, outcomeSchema } from '@scantwin/jobs';
import type { Request } from 'express';
import { WorkerGuard } from '../access/worker.guard';
import { ApiArguments } from '../openapi/api-arguments.decorator';
import { bodyOf, FILE_CONTENT, resultNamed } from './files';

/** The routes that only workers call. */
@Controller('v1/jobs/:id/attempts/:attempt')
@UseGuards(WorkerGuard)
@ApiArguments()
export class AttemptsController {
  constructor(@Inject(Jobs) private readonly jobs: Jobs) {}

  @Put('files/:name')
  @ApiOperation({
    summary: "For workers: hand in one of an attempt's files",
    requestBody: { content: FILE_CONTENT },
  })
  @ApiOkResponse({ description: 'Stored' })
  async putResult(
    @Param('id') id: string,
    @Param('attempt') attempt: string,
    @Param('name') name: string,
    @Req() request: Request,
  ): Promise<object> {
    checkFileSize(resultNamed(name), Number(request.headers['content-length']));
    await this.jobs.store.addResult(this.jobs.stored(id).id, attempt, name, bodyOf(request));
    return {};
  }

  @Post('outcome')
  @HttpCode(200)
  @ApiOperation({ summary: 'For workers: end the job with this attempt' })
  @ApiOkResponse({ description: 'The job. Only its first outcome counts', standardSchema: jobSchema })
  finishJob(
    @Param('id') id: string,
    @Param('attempt') attempt: string,
    @Body({ schema: outcomeSchema }) outcome: Outcome,
  ): Promise<Job> {
    return this.jobs.finish(id, attempt, outcome);
  }
}
