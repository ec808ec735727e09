import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  Controller,
  Delete,
  Get,
  HttpCode,
  Inject,
  Param,
  Post,
  Query,
  Req,
  Res,
  UseGuards,
} from '@nestjs/common';
import {
  ApiCreatedResponse,
  ApiHeader,
  ApiNoContentResponse,
  ApiOkResponse,
  ApiOperation,
  ApiQuery,
} from '@nestjs/swagger';
import type { FigureView } from '@scantwin/api-types';
import { InputError, messageOf } from '@scantwin/diagnostics';
import { type MeasuredReport, SCAN_FILES } from '@scantwin/driver';
import { ConflictError, hasEnded, type Job, Jobs, jobSchema, splitSetup } from '@scantwin/jobs';
import type { Request, Response } from 'express';
import { ApiArguments } from '../openapi/api-arguments.decorator';
import { figureViews } from './figures';
import { bodyOf, FILE_CONTENT, resultNamed, sendFile } from './files';
import { ImageUploadGuard } from './image-upload.guard';
import { type ListQuery, listQuery, type SubmitQuery, submitQuery } from './requests';

const EVENT_EVERY_MS = 150;

function present(id: string, name: string, file: string): string {
  if (!existsSync(file))
    throw new ConflictError(`job ${id} has no ${name}: it was removed from the job's folder`);
  return file;
}

@Controller('v1/jobs')
@ApiArguments()
export class JobsController {
  constructor(@Inject(Jobs) private readonly jobs: Jobs) {}

  @Post()
  @UseGuards(ImageUploadGuard)
  @ApiOperation({
    summary: 'Submit a PNG, JPEG, TIFF or WebP image to be scanned',
    requestBody: { required: true, content: FILE_CONTENT },
  })
  @ApiQuery({
    name: 'board',
    required: false,
    description: 'A board file: its text, in YAML or JSON',
    schema: { type: 'string' },
  })
  @ApiHeader({
    name: 'Idempotency-Key',
    description: 'Sent again with the same image and settings, it gives the same job',
  })
  @ApiCreatedResponse({ description: 'The new job', standardSchema: jobSchema })
  @ApiOkResponse({ description: 'The job that this key made before', standardSchema: jobSchema })
  async submitJob(
    @Query({ schema: submitQuery }) { setupBytes, ...settings }: SubmitQuery,
    @Req() request: Request,
    @Res() response: Response,
  ): Promise<void> {
    if (setupBytes !== undefined && settings.setup !== undefined)
      throw new InputError('give setup or setupBytes, not both');
    const { setup, image } =
      setupBytes === undefined
        ? { setup: settings.setup, image: bodyOf(request) }
        : await splitSetup(bodyOf(request), setupBytes);
    const { job, isNew } = await this.jobs.submit(
      { ...settings, setup },
      image,
      request.get('idempotency-key'),
    );
    response
      .status(isNew ? 201 : 200)
      .location(`/v1/jobs/${job.id}`)
      .json(job);
  }

  @Get()
  @ApiOperation({ summary: 'List jobs, the newest first' })
  @ApiOkResponse({
    description: 'One page of jobs',
    schema: {
      type: 'object',
      properties: {
        jobs: { type: 'array', items: { $ref: '#/components/schemas/Job' } },
        total: { type: 'integer' },
      },
    },
  })
  listJobs(
    @Query({ schema: listQuery }) { limit, offset, state }: ListQuery,
  ): Promise<{ jobs: Job[]; total: number }> {
    return this.jobs.list(limit, offset, state);
  }

  @Get(':id')
  @ApiOperation({ summary: "Get a job's state and progress" })
  @ApiOkResponse({ description: 'The job', standardSchema: jobSchema })
  getJob(@Param('id') id: string): Promise<Job> {
    return this.jobs.get(id);
  }

  @Get(':id/events')
  @ApiOperation({ summary: 'Follow a job until it ends' })
  @ApiOkResponse({
    description: 'Server-sent events: the job, each time that it changes',
    content: { 'text/event-stream': {} },
  })
  async followJob(@Param('id') id: string, @Res() response: Response): Promise<void> {
    let job = await this.jobs.get(id);
    let last = '';
    response.writeHead(200, { 'content-type': 'text/event-stream', 'cache-control': 'no-store' });
    try {
      while (!response.destroyed) {
        const data = JSON.stringify(job);
        if (data !== last) response.write(`data: ${data}\n\n`);
        last = data;
        if (hasEnded(job)) break;
        await sleep(EVENT_EVERY_MS);
        job = await this.jobs.get(id);
      }
    } catch (error) {
      response.write(`event: error\ndata: ${JSON.stringify({ error: messageOf(error) })}\n\n`);
    }
    response.end();
  }

  @Post(':id/cancel')
  @HttpCode(200)
  @ApiOperation({ summary: 'Cancel a job, wherever it runs' })
  @ApiOkResponse({ description: 'The job. One that had ended is unchanged', standardSchema: jobSchema })
  cancelJob(@Param('id') id: string): Promise<Job> {
    return this.jobs.cancel(id);
  }

  @Post(':id/retry')
  @HttpCode(200)
  @ApiOperation({ summary: 'Queue a failed or cancelled job again' })
  @ApiOkResponse({ description: 'The job', standardSchema: jobSchema })
  retryJob(@Param('id') id: string): Promise<Job> {
    return this.jobs.retry(id);
  }

  @Delete(':id')
  @HttpCode(204)
  @ApiOperation({ summary: 'Remove a job and its files, and stop it if it runs' })
  @ApiNoContentResponse({ description: 'Removed' })
  deleteJob(@Param('id') id: string): Promise<void> {
    return this.jobs.delete(id);
  }

  @Get(':id/input')
  @ApiOperation({ summary: "Fetch a job's image" })
  @ApiOkResponse({ description: 'The file as it was submitted', content: FILE_CONTENT })
  getInput(@Param('id') id: string, @Res() response: Response): Promise<void> {
    return sendFile(response, present(id, 'image', this.jobs.store.inputPath(this.jobs.stored(id).id)));
  }

  @Get(':id/files/:name')
  @ApiOperation({ summary: `Fetch a result: ${SCAN_FILES.join(', ')}` })
  @ApiOkResponse({ description: 'The file', content: FILE_CONTENT })
  getFile(@Param('id') id: string, @Param('name') name: string, @Res() response: Response): Promise<void> {
    return sendFile(response, this.resultPath(id, resultNamed(name)));
  }

  @Get(':id/figures')
  @ApiOperation({ summary: "A completed job's figures of quality and timing, with their names and units" })
  @ApiOkResponse({
    description: '`figures`, each with `key`, `group`, `name`, `meaning`, `unit`, `value` and `digits`',
    schema: { type: 'object' },
  })
  async getFigures(@Param('id') id: string): Promise<{ figures: FigureView[] }> {
    const report = await readFile(this.resultPath(id, 'report.json'), 'utf8');
    return { figures: figureViews(JSON.parse(report) as MeasuredReport) };
  }

  private resultPath(id: string, name: string): string {
    const { end } = this.jobs.stored(id);
    if (!end?.files.includes(name))
      throw new ConflictError(
        `job ${id} has no ${name}: it ${end ? `ended as ${end.state}` : 'has not ended'}`,
      );
    return present(id, name, this.jobs.store.resultPath(id, name));
  }
}
