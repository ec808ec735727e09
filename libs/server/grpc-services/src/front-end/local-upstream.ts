import { Inject, Injectable } from '@nestjs/common';
import { type FrontEndPorts, localPorts } from '@scantwin/board';
import { type Glass, type ImageSource, type PageInfo, PageStore } from '@scantwin/images';
import type { ServiceStatus } from '@scantwin/rpc';
import { SampleCounts } from '../status/sample-counts';
import { GrpcTransport } from '../transport/grpc-transport';
import type { Upstream } from './upstream';

@Injectable()
export class LocalUpstream implements Upstream {
  constructor(
    @Inject(PageStore) private readonly pages: PageStore,
    @Inject(SampleCounts) private readonly samples: SampleCounts,
    @Inject(GrpcTransport) private readonly transport: GrpcTransport,
  ) {}

  get linkAddress(): string {
    return `:${this.transport.port}`;
  }

  portsFor(): FrontEndPorts {
    const { samples } = this;
    const ports = localPorts(this.pages, { yields: true });
    return {
      ...ports,
      async *source(request) {
        for await (const block of ports.source(request)) {
          samples.add('timing-generator', block.values.length);
          yield block;
        }
      },
    };
  }

  loadPage(image: ImageSource, maxWidth: number, glass?: Glass): Promise<PageInfo> {
    return this.pages.load(image, maxWidth, glass);
  }

  status(): Promise<ServiceStatus[]> {
    return Promise.resolve([]);
  }
}
