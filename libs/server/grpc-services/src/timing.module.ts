import type { sendUnaryData, ServerReadableStream, ServerWritableStream } from '@grpc/grpc-js';
import { Controller, Inject } from '@nestjs/common';
import { GrpcMethod, GrpcStreamCall } from '@nestjs/microservices';
import { analogBlocks, checkSourceRequest } from '@scantwin/board';
import { PageStore } from '@scantwin/images';
import { workspace } from '@scantwin/kernels';
import { blocks, send, setups, type Wire } from '@scantwin/rpc';
import { type Runtime, setting } from '@scantwin/runtime';
import { startOfBoard } from '@scantwin/timing';
import { EMPTY, type Observable } from 'rxjs';
import { z } from 'zod';
import { Activity } from './activity';
import type { ServiceModule } from './grpc-server';
import { openUpload } from './uploads';

const NAME = 'timing-generator';

@Controller()
class TimingController {
  constructor(
    @Inject(Activity) private readonly activity: Activity,
    @Inject(PageStore) private readonly pages: PageStore,
  ) {
    activity.count(NAME, 0);
  }

  @GrpcStreamCall('TimingService', 'CachePage')
  cachePage(
    call: ServerReadableStream<unknown, unknown>,
    answer: sendUnaryData<Wire.CachePageResponse>,
  ): Promise<void> {
    return this.activity.call('CachePage', undefined, 'info', async () => {
      const { first, image } = await openUpload<Wire.CachePageRequest__Output>(call, this.activity.idleMs);
      answer(null, { page: await this.pages.load(image, Math.max(first.mostWidth, 1)) });
    });
  }

  @GrpcMethod('TimingService', 'StreamAnalog')
  streamAnalog(
    wire: Wire.StreamAnalogRequest__Output,
    _: unknown,
    call: ServerWritableStream<unknown, unknown>,
  ): Promise<Observable<never>> {
    return this.activity.call('StreamAnalog', wire.boardId, 'info', async () => {
      const request = {
        ...wire,
        setup: setups.fromWire(wire.setup),
        input: setups.inputFromWire(wire.input),
        start: wire.start ?? startOfBoard,
      };
      checkSourceRequest(request);
      let sequence = 0;
      for (const block of analogBlocks(request, this.pages, workspace())) {
        const { zeroVolts, voltsPerStep } = block;
        await send<Wire.StreamAnalogResponse>(
          call,
          { block: blocks.toWire(block, sequence++), zeroVolts, voltsPerStep },
          this.activity.idleMs,
        );
        this.activity.count(NAME, block.values.length);
      }
      return EMPTY;
    });
  }
}

export function timingModule(runtime: Runtime): ServiceModule {
  const { SCANTWIN_MAX_PAGES: mostPages } = runtime.settings(
    z.object({ SCANTWIN_MAX_PAGES: setting.whole(1, 4096, 64) }),
  );
  return {
    service: 'TimingService',
    controllers: [TimingController],
    providers: [{ provide: PageStore, useValue: new PageStore(mostPages) }],
  };
}
