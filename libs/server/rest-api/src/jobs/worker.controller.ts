import { Controller, Get, UseGuards } from '@nestjs/common';
import { ApiOkResponse, ApiOperation } from '@nestjs/swagger';
import { WorkerGuard } from '../access/worker.guard';

/** A worker with the wrong token must learn so before it takes a job, and not when it hands the job in. */
@Controller('v1/worker')
@UseGuards(WorkerGuard)
export class WorkerController {
  @Get()
  @ApiOperation({ summary: 'For workers: whether this token may hand in results' })
  @ApiOkResponse({ description: 'It may' })
  checkWorker(): { ok: true } {
    return { ok: true };
  }
}
