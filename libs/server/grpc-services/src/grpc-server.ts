import 'reflect-metadata';
import { setLogger } from '@grpc/grpc-js';
import { type DynamicModule, Module, type Type } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import type { MicroserviceOptions } from '@nestjs/microservices';
import { collectBlocksEagerly, type ServiceName } from '@scantwin/rpc';
import {
  joinAddress,
  nestLogger,
  type Running,
  runProgram,
  type Runtime,
  RuntimeModule,
  serveMetrics,
  setting,
} from '@scantwin/runtime';
import { z } from 'zod';
import { CallsModule } from './calls/calls.module';
import { StatusModule } from './status/status.module';
import { GrpcTransport } from './transport/grpc-transport';
import { TransportModule } from './transport/transport.module';

/** A module, and the services in the protos that its controllers answer. */
export interface GrpcApp {
  readonly module: Type | DynamicModule;
  readonly services: readonly ServiceName[];
}

export interface ServiceProgram extends GrpcApp {
  readonly name: string;
  readonly usualPorts: { readonly grpc: number; readonly metrics: number };
}

@Module({ imports: [CallsModule, StatusModule] })
class ServerModule {}

/** Serves some of the four services on one port. Closing it runs the providers' shutdown hooks. */
export async function serveGrpc(
  runtime: Runtime,
  port: number,
  { module, services }: GrpcApp,
): Promise<Running> {
  // grpc-js would otherwise print a failed bind in its own words, beside ours.
  setLogger({ error: (...parts: unknown[]) => runtime.logger.debug(parts.join(' ')) });
  collectBlocksEagerly();
  const transport = new GrpcTransport(runtime, port, [...services, 'StatusService']);
  const root: DynamicModule = {
    module: ServerModule,
    imports: [RuntimeModule.forRoot(runtime), TransportModule.forRoot(transport), module],
  };
  const app = await NestFactory.createMicroservice<MicroserviceOptions>(root, {
    strategy: transport,
    logger: nestLogger(runtime.logger),
    abortOnError: false,
  });
  await app.listen();
  return { addresses: { grpc: joinAddress(runtime.host, transport.port) }, close: () => app.close() };
}

/** Runs one service as a whole process. */
export function runService({ name, usualPorts, ...app }: ServiceProgram): Promise<never> {
  return runProgram(name, async (runtime) => {
    const settings = runtime.settings(z.object({ SCANTWIN_PORT: setting.port(usualPorts.grpc) }));
    const grpc = await serveGrpc(runtime, settings.SCANTWIN_PORT, app);
    const metrics = await serveMetrics(runtime, usualPorts.metrics);
    return [grpc, metrics];
  });
}
