import type { sendUnaryData, ServerReadableStream, ServerWritableStream } from '@grpc/grpc-js';
import { Controller, Inject } from '@nestjs/common';
import { GrpcMethod, GrpcStreamCall } from '@nestjs/microservices';
import { analogBlocks, checkSourceRequest } from '@scantwin/board';
import { PageStore } from '@scantwin/images';
import { workspace } from '@scantwin/kernels';
import { blocks, chargeFromWire, send, setups, type Wire } from '@scantwin/rpc';
import { startOfBoard } from '@scantwin/timing';
import { EMPTY, type Observable } from 'rxjs';
import { Logged } from '../calls/call-log.interceptor';
import { IDLE_MS } from '../calls/idle';
import { Rings } from '../calls/rings';
import { SampleCounts } from '../status/sample-counts';
import { openUpload } from '../calls/uploads';

const NAME = 'timing-generator';

@Controller()
export class TimingController {
  constructor(
    @Inject(IDLE_MS) private readonly idleMs: number,
    @Inject(SampleCounts) private readonly samples: SampleCounts,
    @Inject(PageStore) private readonly pages: PageStore,
    @Inject(Rings) private readonly rings: Rings,
  ) {
    samples.register(NAME);
  }

  @GrpcStreamCall('TimingService')
  @Logged('info')
  async cachePage(
    call: ServerReadableStream<unknown, unknown>,
    answer: sendUnaryData<Wire.CachePageResponse>,
  ): Promise<void> {
    const { first, image } = await openUpload<Wire.CachePageRequest__Output>(call, this.idleMs);
    answer(null, {
      page: await this.pages.load(image, Math.max(first.mostWidth, 1), first.glass ?? undefined),
    });
  }

  @GrpcMethod('TimingService')
  @Logged('info')
  async streamAnalog(
    wire: Wire.StreamAnalogRequest__Output,
    _metadata: unknown,
    call: ServerWritableStream<unknown, unknown>,
  ): Promise<Observable<never>> {
    const request = {
      ...wire,
      setup: setups.fromWire(wire.setup),
      input: setups.inputFromWire(wire.input),
      start: wire.start ?? startOfBoard,
      charge: wire.charge ? chargeFromWire(wire.charge) : undefined,
      track: wire.track.length > 0 ? wire.track : undefined,
    };
    checkSourceRequest(request);
    await this.rings.using(NAME, wire.ring, call, async (ring) => {
      let sequence = 0;
      for (const analog of analogBlocks(request, this.pages, workspace())) {
        const { zeroVolts, voltsPerStep } = analog;
        const block = await blocks.intoRing(blocks.toWire(analog, sequence++), ring);
        await send<Wire.StreamAnalogResponse>(call, { block, zeroVolts, voltsPerStep }, this.idleMs);
        this.samples.add(NAME, analog.values.length);
      }
    });
    return EMPTY;
  }
}
