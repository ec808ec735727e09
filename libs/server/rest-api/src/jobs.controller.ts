import { setTimeout as sleep } from 'node:timers/promises';
import { Body, Controller, Get, HttpCode, Inject, Param, Post, Put, Query, Req, Res } from '@nestjs/common';
import { parseBoardFile } from '@scantwin/board-file';
import { InputError, messageOf, unknownName } from '@scantwin/diagnostics';
import { SCAN_FILES } from '@scantwin/driver';
import { IMAGE_LIMITS } from '@scantwin/images';
import { ConflictError, hasEnded, type Job, Jobs, jobSettingsSchema, outcomeSchema } from '@scantwin/jobs';
import type { Request, Response } from 'express';
import { z } from 'zod';
import { checked } from './errors';

const listQuery = z.strictObject({
  limit: z.coerce.number().int().min(1).max(10_000).default(100),
  offset: z.coerce.number().int().min(0).default(0),
});
const EVENT_EVERY_MS = 150;

/** A query holds only text. */
function settingsFrom(query: Record<string, unknown>): unknown {
  const { seed, priority, ideal, board, faults } = query;
  const number = (text: unknown): unknown => (typeof text === 'string' && text !== '' ? Number(text) : text);
  return {
    ...query,
    faults: typeof faults === 'string' ? [faults] : faults,
    seed: number(seed),
    priority: number(priority),
    ideal: ideal === 'true' || ideal === 'false' ? ideal === 'true' : ideal,
    board: typeof board === 'string' ? parseBoardFile(board, 'board') : board,
  };
}

/** Leaving this early leaves the connection open for an answer. */
const bodyOf = (request: Request): AsyncIterable<Uint8Array> => request.iterator({ destroyOnReturn: false });

function resultNamed(name: string): string {
  if (!SCAN_FILES.some((known) => known === name)) throw unknownName('file', name, SCAN_FILES);
  return name;
}

const sendFile = (response: Response, file: string): Promise<void> =>
  new Promise((resolve, reject) =>
    response.sendFile(file, { dotfiles: 'allow' }, (error) =>
      error && !response.headersSent ? reject(error) : resolve(),
    ),
  );

@Controller('v1/jobs')
export class JobsController {
  constructor(@Inject(Jobs) private readonly jobs: Jobs) {}

  @Post()
  async submit(
    @Query() query: Record<string, unknown>,
    @Req() request: Request,
    @Res() response: Response,
  ): Promise<void> {
    if (request.is(['multipart', 'json']))
      throw new InputError("send the image file's own bytes as the body, and the settings in the query");
    if (Number(request.headers['content-length']) > IMAGE_LIMITS.bytes)
      throw new InputError(`the image is larger than the limit of ${IMAGE_LIMITS.bytes / 2 ** 30} GiB`);
    const { job, isNew } = await this.jobs.submit(
      checked(jobSettingsSchema, settingsFrom(query)),
      bodyOf(request),
      request.get('idempotency-key'),
    );
    response
      .status(isNew ? 201 : 200)
      .location(`/v1/jobs/${job.id}`)
      .json(job);
  }

  @Get()
  async list(@Query() query: unknown): Promise<{ jobs: Job[]; total: number }> {
    const { limit, offset } = checked(listQuery, query);
    return { jobs: await this.jobs.list(limit, offset), total: this.jobs.store.jobs.size };
  }

  @Get(':id')
  get(@Param('id') id: string): Promise<Job> {
    return this.jobs.get(id);
  }

  @Get(':id/events')
  async events(@Param('id') id: string, @Res() response: Response): Promise<void> {
    let job = await this.jobs.get(id);
    let last = '';
    response.writeHead(200, { 'content-type': 'text/event-stream', 'cache-control': 'no-store' });
    try {
      for (; !response.destroyed; job = await this.jobs.get(id)) {
        const data = JSON.stringify(job);
        if (data !== last) response.write(`data: ${(last = data)}\n\n`);
        if (hasEnded(job)) break;
        await sleep(EVENT_EVERY_MS);
      }
    } catch (error) {
      response.write(`event: error\ndata: ${JSON.stringify({ error: messageOf(error) })}\n\n`);
    }
    response.end();
  }

  @Post(':id/cancel')
  @HttpCode(200)
  cancel(@Param('id') id: string): Promise<Job> {
    return this.jobs.cancel(id);
  }

  @Get(':id/input')
  input(@Param('id') id: string, @Res() response: Response): Promise<void> {
    return sendFile(response, this.jobs.store.inputPath(this.jobs.stored(id).id));
  }

  @Get(':id/files/:name')
  file(@Param('id') id: string, @Param('name') name: string, @Res() response: Response): Promise<void> {
    resultNamed(name);
    const { end } = this.jobs.stored(id);
    if (!end?.files.includes(name))
      throw new ConflictError(
        `job ${id} has no ${name}: it ${end ? `ended as ${end.state}` : 'has not ended'}`,
      );
    return sendFile(response, this.jobs.store.resultPath(id, name));
  }

  @Put(':id/attempts/:attempt/files/:name')
  async putResult(
    @Param('id') id: string,
    @Param('attempt') attempt: string,
    @Param('name') name: string,
    @Req() request: Request,
  ): Promise<object> {
    await this.jobs.store.addResult(this.jobs.stored(id).id, attempt, resultNamed(name), bodyOf(request));
    return {};
  }

  @Post(':id/attempts/:attempt/outcome')
  @HttpCode(200)
  finish(@Param('id') id: string, @Param('attempt') attempt: string, @Body() outcome: unknown): Promise<Job> {
    return this.jobs.finish(id, attempt, checked(outcomeSchema, outcome));
  }
}
