import { Controller, Get, Inject, Param, Query, StreamableFile } from '@nestjs/common';
import { ApiOkResponse, ApiOperation } from '@nestjs/swagger';
import { messageOf } from '@scantwin/diagnostics';
import { ConflictError, Jobs } from '@scantwin/jobs';
import type { Catalogue, PipelineView, PixelView } from '@scantwin/api-types';
import { API_OPTIONS, type ApiOptions } from '../api-options';
import { ApiArguments } from '../openapi/api-arguments.decorator';
import { catalogue } from './catalogue';
import { type PixelQuery, pixelQuery, type RegionQuery, regionQuery } from './requests';
import { type ScanSource, ScanViews } from './scan-views';

@Controller('v1')
@ApiArguments()
export class ViewsController {
  constructor(
    @Inject(Jobs) private readonly jobs: Jobs,
    @Inject(ScanViews) private readonly scans: ScanViews,
    @Inject(API_OPTIONS) private readonly options: ApiOptions,
  ) {}

  @Get('catalogue')
  @ApiOperation({ summary: 'What there is to choose' })
  @ApiOkResponse({ description: '`chips` with their `presets`, and `faults`', schema: { type: 'object' } })
  getCatalogue(): Catalogue {
    return catalogue();
  }

  @Get('pipeline')
  @ApiOperation({ summary: 'Health and counts' })
  @ApiOkResponse({
    description: '`services`, `queue`, `isOneProcess` and `uptimeSeconds`',
    schema: { type: 'object' },
  })
  async getPipeline(): Promise<PipelineView> {
    const { pipeline } = this.options;
    const services = await pipeline.status();
    const queue = { error: '', unfinished: 0, completed: 0, failed: 0, cancelled: 0 };
    for (const { end } of this.jobs.store.jobs.values()) queue[end?.state ?? 'unfinished']++;
    try {
      this.jobs.queue.check();
    } catch (error) {
      queue.error = messageOf(error);
    }
    return { uptimeSeconds: process.uptime(), isOneProcess: pipeline.isOneProcess, services, queue };
  }

  @Get('jobs/:id/region')
  @ApiOperation({ summary: "Part of a completed job's picture, in the page's pixels" })
  @ApiOkResponse({ description: 'Every `step`th pixel, at most 2048 a side', content: { 'image/png': {} } })
  async getRegion(
    @Param('id') id: string,
    @Query({ schema: regionQuery }) { layer, ...region }: RegionQuery,
  ): Promise<StreamableFile> {
    return new StreamableFile(await this.scans.png(this.sourceOf(id), layer, region), { type: 'image/png' });
  }

  @Get('jobs/:id/pixel')
  @ApiOperation({ summary: "One point of a completed job's page" })
  @ApiOkResponse({
    description: '`page` and `corrected` in 8-bit sRGB, and the `raw` codes with their places in raw.tiff',
    schema: { type: 'object' },
  })
  getPixel(@Param('id') id: string, @Query({ schema: pixelQuery }) { x, y }: PixelQuery): Promise<PixelView> {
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
      // An idempotency key can give a deleted job's id to another image.
      id: `${id} ${end.endedAt}`,
      board: settings,
      inputPath: store.inputPath(id),
      resultPath: (name) => store.resultPath(id, name),
    };
  }
}
