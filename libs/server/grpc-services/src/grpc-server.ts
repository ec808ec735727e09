import 'reflect-metadata';
import * as grpc from '@grpc/grpc-js';
import type { PackageDefinition } from '@grpc/proto-loader';
import { ReflectionService } from '@grpc/reflection';
import { Catch, type DynamicModule, type ExceptionFilter, Module, type Provider } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { type MicroserviceOptions, ServerGrpc } from '@nestjs/microservices';
import {
  collectBlocksEagerly,
  definitionOf,
  fileDescriptors,
  type ServiceName,
  toStatus,
} from '@scantwin/rpc';
import {
  bearerMatches,
  joinAddress,
  nestLogger,
  type Running,
  runProgram,
  Runtime,
  setting,
} from '@scantwin/runtime';
import { HealthImplementation } from 'grpc-health-check';
import { type Observable, throwError } from 'rxjs';
import { z } from 'zod';
import { Activity } from './activity';
import { StatusController } from './status.controller';

/** One gRPC service, and what it is made of. */
export interface ServiceModule {
  readonly service: ServiceName;
  readonly controllers: NonNullable<DynamicModule['controllers']>;
  readonly providers: readonly Provider[];
}

@Module({})
class ServicesModule {}

@Catch()
class StatusFilter implements ExceptionFilter {
  catch(error: unknown): Observable<never> {
    return throwError(() => toStatus(error));
  }
}

const tokenInterceptor =
  (token: string): grpc.ServerInterceptor =>
  ({ path }, call) => {
    const listener = new grpc.ServerListenerBuilder().withOnReceiveMetadata((metadata, next) => {
      if (path.startsWith('/grpc.health.') || bearerMatches(token, metadata.get('authorization')[0]))
        next(metadata);
      else
        call.sendStatus({ code: grpc.status.UNAUTHENTICATED, details: 'send "authorization: Bearer TOKEN"' });
    });
    return new grpc.ServerInterceptingCall(
      call,
      new grpc.ResponderBuilder().withStart((next) => next(listener.build())).build(),
    );
  };

/** Nest's gRPC transport, with health, reflection and the token rule, and a port that may be chosen by the system. */
class Transport extends ServerGrpc {
  port = 0;
  readonly health: HealthImplementation;
  private readonly names: string[];

  constructor(
    private readonly runtime: Runtime,
    private readonly wantedPort: number,
    services: readonly ServiceName[],
  ) {
    const packageDefinition = Object.fromEntries(
      services.map((service) => [`scantwin.v1.${service}`, definitionOf(service)]),
    );
    super({
      package: 'scantwin.v1',
      packageDefinition: packageDefinition as PackageDefinition,
      gracefulShutdown: true,
      gracePeriod: runtime.graceMs,
    });
    this.names = Object.keys(packageDefinition);
    this.health = new HealthImplementation(
      Object.fromEntries(['', ...this.names].map((name) => [name, 'SERVING'])),
    );
  }

  override async createClient(): Promise<grpc.Server> {
    const { host, token } = this.runtime;
    const server = new grpc.Server({
      'grpc.enable_channelz': 0,
      'grpc.keepalive_time_ms': 20_000,
      interceptors: token === undefined ? [] : [tokenInterceptor(token)],
    });
    this.health.addToServer(server);
    new ReflectionService(
      { scantwin: { fileDescriptorProtos: fileDescriptors() } } as unknown as PackageDefinition,
      { services: this.names },
    ).addToServer(server);
    this.port = await new Promise((resolve, reject) =>
      server.bindAsync(
        joinAddress(host, this.wantedPort),
        grpc.ServerCredentials.createInsecure(),
        (error, port) => (error ? reject(this.runtime.cannotListen(this.wantedPort, error)) : resolve(port)),
      ),
    );
    return server;
  }

  stopServing(): void {
    for (const name of ['', ...this.names]) this.health.setStatus(name, 'NOT_SERVING');
  }
}

/** Serves some of the four services on one port. */
export async function serveGrpc(
  runtime: Runtime,
  port: number,
  modules: readonly ServiceModule[],
): Promise<Running> {
  // grpc-js would otherwise print a failed bind in its own words, beside ours.
  grpc.setLogger({ error: (...parts: unknown[]) => runtime.logger.debug(parts.join(' ')) });
  collectBlocksEagerly();
  const strategy = new Transport(runtime, port, [...modules.map(({ service }) => service), 'StatusService']);
  const root: DynamicModule = {
    module: ServicesModule,
    controllers: [...modules.flatMap(({ controllers }) => controllers), StatusController],
    providers: [
      { provide: Runtime, useValue: runtime },
      Activity,
      ...modules.flatMap(({ providers }) => providers),
    ],
  };
  const app = await NestFactory.createMicroservice<MicroserviceOptions>(root, {
    strategy,
    logger: nestLogger(runtime.logger),
    abortOnError: false,
  });
  app.useGlobalFilters(new StatusFilter());
  await app.listen();
  return {
    addresses: { grpc: joinAddress(runtime.host, strategy.port) },
    close() {
      strategy.stopServing();
      return app.close();
    },
  };
}

/** Runs one service as a whole process. */
export const runService = (
  name: string,
  usualPorts: { grpc: number; metrics: number },
  module: (runtime: Runtime) => ServiceModule,
): Promise<never> =>
  runProgram(name, async (runtime) => {
    const { SCANTWIN_PORT: port } = runtime.settings(
      z.object({ SCANTWIN_PORT: setting.port(usualPorts.grpc) }),
    );
    return [
      await serveGrpc(runtime, port, [module(runtime)]),
      await runtime.serveMetrics(usualPorts.metrics),
    ];
  });
