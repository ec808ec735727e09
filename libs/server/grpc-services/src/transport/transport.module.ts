import { type DynamicModule, Module } from '@nestjs/common';
import { GrpcTransport } from './grpc-transport';

/** Lets every provider inject the server's transport. */
@Module({})
export class TransportModule {
  static forRoot(transport: GrpcTransport): DynamicModule {
    return {
      module: TransportModule,
      global: true,
      providers: [{ provide: GrpcTransport, useValue: transport }],
      exports: [GrpcTransport],
    };
  }
}
