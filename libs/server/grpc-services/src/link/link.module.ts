import { type DynamicModule, Module } from '@nestjs/common';
import { Boards } from '../front-end/boards';
import { CallsModule } from '../calls/calls.module';
import { StatusModule } from '../status/status.module';
import { CodeSource } from './code-source';
import { LinkController } from './link.controller';
import { RemoteCodeSource } from './remote-code-source';

@Module({ imports: [CallsModule, StatusModule], controllers: [LinkController] })
export class LinkModule {
  /** Gets the codes from the front end over gRPC. */
  static remote(): DynamicModule {
    return { module: LinkModule, providers: [{ provide: CodeSource, useClass: RemoteCodeSource }] };
  }

  /** Gets the codes from a front end in this process. */
  static local(frontEnd: DynamicModule): DynamicModule {
    return {
      module: LinkModule,
      imports: [frontEnd],
      providers: [{ provide: CodeSource, useExisting: Boards }],
    };
  }
}
