import { Controller, Inject, Optional } from '@nestjs/common';
import { GrpcMethod } from '@nestjs/microservices';
import type { Wire } from '@scantwin/rpc';
import { Activity } from './activity';
import { Upstream } from './front-end/upstream';

@Controller()
export class StatusController {
  constructor(
    @Inject(Activity) private readonly activity: Activity,
    @Optional() @Inject(Upstream) private readonly upstream?: Upstream,
  ) {}

  @GrpcMethod('StatusService', 'GetStatus')
  async getStatus(): Promise<Wire.GetStatusResponse> {
    const { user, system } = process.cpuUsage();
    const usage = {
      cpuSeconds: (user + system) / 1e6,
      memoryBytes: process.memoryUsage.rss(),
      peakMemoryBytes: 1024 * process.resourceUsage().maxRSS,
    };
    const own = [...this.activity.samples].map(([name, samples]) => ({ name, samples, ...usage }));
    return {
      services: [...((await this.upstream?.status()) ?? []), ...own],
      linkAddress: this.upstream?.linkAddress,
    };
  }
}
