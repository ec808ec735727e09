import { type FrontEndPorts, localPorts } from '@scantwin/board';
import { type ImageSource, type PageInfo, PageStore } from '@scantwin/images';
import type { ServiceStatus } from '@scantwin/rpc';
import type { Runtime } from '@scantwin/runtime';
import { Activity } from './activity';
import { calibrationModule } from './calibration.module';
import { Boards } from './front-end/boards';
import { frontEndWith } from './front-end/front-end.module';
import { Upstream } from './front-end/upstream';
import type { ServiceModule } from './grpc-server';
import { CodeSource } from './link/code-source';
import { linkWith } from './link/link.module';
import { timingModule } from './timing.module';

class LocalUpstream extends Upstream {
  constructor(
    private readonly pages: PageStore,
    private readonly activity: Activity,
    private readonly port: () => number,
  ) {
    super();
  }

  get linkAddress(): string {
    return `:${this.port()}`;
  }

  portsFor(): FrontEndPorts {
    const { activity } = this;
    const ports = localPorts(this.pages, { yields: true });
    return {
      ...ports,
      async *source(request) {
        for await (const block of ports.source(request)) {
          activity.count('timing-generator', block.values.length);
          yield block;
        }
      },
    };
  }

  loadPage(image: ImageSource, mostWidth: number): Promise<PageInfo> {
    return this.pages.load(image, mostWidth);
  }

  status(): Promise<ServiceStatus[]> {
    return Promise.resolve([]);
  }
}

/** All four services for one port, calling each other directly. `port` is asked for once the server has one. */
export const allInOneModules = (runtime: Runtime, port: () => number): ServiceModule[] => [
  timingModule(runtime),
  calibrationModule(),
  frontEndWith({
    provide: Upstream,
    inject: [PageStore, Activity],
    useFactory: (pages: PageStore, activity: Activity) => new LocalUpstream(pages, activity, port),
  }),
  linkWith({ provide: CodeSource, useExisting: Boards }),
];
