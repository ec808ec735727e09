import { Inject, Module, type OnApplicationShutdown } from '@nestjs/common';
import { boardLimits, Runtime, setting } from '@scantwin/runtime';
import { z } from 'zod';
import { API_OPTIONS, type ApiOptions } from '../api-options';
import { JobsModule } from '../jobs/jobs.module';
import { BoardsController } from './boards.controller';
import { LiveBoards } from './live-boards';
import { ScanViews } from './scan-views';
import { ViewsController } from './views.controller';

const settings = z.object({ SCANTWIN_MAX_LIVE_BOARDS: setting.whole(1, 1000, 16) });

function createLiveBoards(runtime: Runtime, { openBoard }: ApiOptions): LiveBoards {
  return new LiveBoards(openBoard, {
    maxBoards: runtime.settings(settings).SCANTWIN_MAX_LIVE_BOARDS,
    idleSeconds: runtime.settings(boardLimits).SCANTWIN_IDLE_SECONDS,
  });
}

/** The dashboard's server side: live boards, and views of scans and of the pipeline. */
@Module({
  imports: [JobsModule],
  controllers: [BoardsController, ViewsController],
  providers: [
    { provide: LiveBoards, inject: [Runtime, API_OPTIONS], useFactory: createLiveBoards },
    ScanViews,
  ],
})
export class WorkbenchModule implements OnApplicationShutdown {
  constructor(
    @Inject(LiveBoards) private readonly boards: LiveBoards,
    @Inject(ScanViews) private readonly scans: ScanViews,
  ) {}

  async onApplicationShutdown(): Promise<void> {
    await this.boards.closeAll();
    this.scans.closeAll();
  }
}
