import { Module } from '@nestjs/common';
import { PageStore } from '@scantwin/images';
import { Runtime, setting } from '@scantwin/runtime';
import { z } from 'zod';
import { CallsModule } from '../calls/calls.module';
import { StatusModule } from '../status/status.module';
import { TimingController } from './timing.controller';

const settings = z.object({ SCANTWIN_MAX_PAGES: setting.whole(1, 4096, 64) });

@Module({
  imports: [CallsModule, StatusModule],
  controllers: [TimingController],
  providers: [
    {
      provide: PageStore,
      inject: [Runtime],
      useFactory: (runtime: Runtime) => new PageStore(runtime.settings(settings).SCANTWIN_MAX_PAGES),
    },
  ],
  exports: [PageStore],
})
export class TimingModule {}
