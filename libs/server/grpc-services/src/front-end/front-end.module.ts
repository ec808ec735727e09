import { type DynamicModule, Module, type Type } from '@nestjs/common';
import { CallsModule } from '../calls/calls.module';
import { StatusModule } from '../status/status.module';
import { Boards } from './boards';
import { FrontEndController } from './front-end.controller';
import { LocalUpstream } from './local-upstream';
import { RemoteUpstream } from './remote-upstream';
import { Upstream } from './upstream';
import { TimingModule } from '../timing/timing.module';

@Module({
  imports: [CallsModule, StatusModule],
  controllers: [FrontEndController],
  providers: [Boards],
  exports: [Boards],
})
export class FrontEndModule {
  /** Calls the timing generator and the calibration controller over gRPC. */
  static remote(): DynamicModule {
    return FrontEndModule.withUpstream(RemoteUpstream);
  }

  /** Runs those two stages in this process. */
  static local(): DynamicModule {
    return { ...FrontEndModule.withUpstream(LocalUpstream), imports: [TimingModule] };
  }

  /** Global, because `GetStatus` reports the upstream stages wherever there is a front end. */
  private static withUpstream(upstream: Type<Upstream>): DynamicModule {
    return {
      module: FrontEndModule,
      global: true,
      providers: [{ provide: Upstream, useClass: upstream }],
      exports: [Upstream],
    };
  }
}
