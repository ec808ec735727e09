import { Controller, Inject, Optional } from '@nestjs/common';
import { GrpcMethod } from '@nestjs/microservices';
import type { Wire } from '@scantwin/rpc';
import { processUsage } from '@scantwin/runtime';
import { Upstream } from '../front-end/upstream';
import { SampleCounts } from './sample-counts';

@Controller()
export class StatusController {
  constructor(
    @Inject(SampleCounts) private readonly samples: SampleCounts,
    @Optional() @Inject(Upstream) private readonly upstream?: Upstream,
  ) {}

  @GrpcMethod('StatusService')
  async getStatus(): Promise<Wire.GetStatusResponse> {
    const usage = processUsage();
    const own = this.samples.list().map((stage) => ({ ...stage, ...usage }));
    return {
      services: [...((await this.upstream?.status()) ?? []), ...own],
      linkAddress: this.upstream?.linkAddress,
    };
  }
}
