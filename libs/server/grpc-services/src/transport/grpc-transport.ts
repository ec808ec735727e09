import * as grpc from '@grpc/grpc-js';
import type { PackageDefinition } from '@grpc/proto-loader';
import { ReflectionService } from '@grpc/reflection';
import { ServerGrpc } from '@nestjs/microservices';
import { definitionOf, fileDescriptors, type ServiceName } from '@scantwin/rpc';
import { cannotListen, joinAddress, type Runtime } from '@scantwin/runtime';
import { Health } from './health';
import { tokenGuard } from './token-guard';

/** Nest's gRPC transport, with health, reflection, TLS and the token rule, and a port that may be chosen by the system. */
export class GrpcTransport extends ServerGrpc {
  /** Known once the server listens. */
  port = 0;
  private readonly health: Health;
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
    this.health = new Health(runtime.readiness, this.names);
  }

  override async createClient(): Promise<grpc.Server> {
    const { host, token, tls } = this.runtime;
    const server = new grpc.Server({
      'grpc.enable_channelz': 0,
      'grpc.keepalive_time_ms': 20_000,
      interceptors: token === undefined ? [] : [tokenGuard(token)],
    });
    this.health.addTo(server);
    new ReflectionService(
      { scantwin: { fileDescriptorProtos: fileDescriptors() } } as unknown as PackageDefinition,
      { services: this.names },
    ).addToServer(server);
    const credentials = tls
      ? grpc.ServerCredentials.createSsl(null, [{ cert_chain: tls.cert, private_key: tls.key }])
      : grpc.ServerCredentials.createInsecure();
    this.port = await new Promise((resolve, reject) =>
      server.bindAsync(joinAddress(host, this.wantedPort), credentials, (error, port) =>
        error ? reject(cannotListen(host, this.wantedPort, error)) : resolve(port),
      ),
    );
    return server;
  }

  override close(): Promise<void> {
    this.health.close();
    return super.close();
  }
}
