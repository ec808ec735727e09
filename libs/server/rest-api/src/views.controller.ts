import { Controller, Get, Inject, Param, Query, StreamableFile } from '@nestjs/common';
import { messageOf } from '@scantwin/diagnostics';
import { ConflictError, Jobs } from '@scantwin/jobs';
import type { Catalogue, PipelineView, PixelView, ServiceView } from '@scantwin/api-types';
import { catalogue, type ScanSource, ScanViews } from './workbench';
import { checked } from './errors';
import { pixelQuery, regionQuery } from './requests';

export const PIPELINE = Symbol('pipeline');

export interface Pipeline {
  readonly isOneProcess: boolean;
  status(): Promise<ServiceView[]>;
}

@Controller('v1')
export class ViewsController {
  constructor(
    @Inject(Jobs) private readonly jobs: Jobs,
    @Inject(ScanViews) private readonly scans: ScanViews,
    @Inject(PIPELINE) private readonly pipeline: Pipeline,
  ) {}

  @Get('catalogue')
  catalogue(): Catalogue {
    return catalogue();
  }

  @Get('pipeline')
  async status(): Promise<PipelineView> {
    const services = await this.pipeline.status();
    const queue = { error: '', unfinished: 0, completed: 0, failed: 0, cancelled: 0 };
    for (const { end } of this.jobs.store.jobs.values()) queue[end?.state ?? 'unfinished']++;
    try {
      this.jobs.queue.check();
    } catch (error) {
      queue.error = messageOf(error);
    }
    return { uptimeSeconds: process.uptime(), isOneProcess: this.pipeline.isOneProcess, services, queue };
  }

  @Get('jobs/:id/region')
  async region(@Param('id') id: string, @Query() query: unknown): Promise<StreamableFile> {
    const { layer, ...region } = checked(regionQuery, query);
    return new StreamableFile(await this.scans.png(this.sourceOf(id), layer, region), { type: 'image/png' });
  }

  @Get('jobs/:id/pixel')
  pixel(@Param('id') id: string, @Query() query: unknown): Promise<PixelView> {
    const { x, y } = checked(pixelQuery, query);
    return this.scans.pixel(this.sourceOf(id), x, y);
  }

  private sourceOf(given: string): ScanSource {
    const { id, end, settings } = this.jobs.stored(given);
    const { store } = this.jobs;
    if (end?.state !== 'completed')
      throw new ConflictError(
        `job ${id} has no pictures: it ${end ? `ended as ${end.state}` : 'has not ended'}`,
      );
    return {
      id,
      board: settings,
      inputPath: store.inputPath(id),
      resultPath: (name) => store.resultPath(id, name),
    };
  }
}
