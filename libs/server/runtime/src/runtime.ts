import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { InputError, messageOf } from '@scantwin/diagnostics';
import { collectDefaultMetrics, Counter, Gauge, Registry } from 'prom-client';
import { z } from 'zod';
import { bearerMatches, checkExposure, joinAddress } from './access';
import { createLogger, type Logger } from './logger';
import { type Environment, hostSettings, readSettings, setting } from './settings';
import { tokenFrom } from './token';

const commonSettings = z.object({
  SCANTWIN_HOST: z.string().default('127.0.0.1'),
  SCANTWIN_LOG_LEVEL: z.enum(['debug', 'info', 'warn', 'error', 'silent']).default('info'),
  SCANTWIN_GRACE_SECONDS: setting.real(0, 3600, 5),
});

/** What one process's parts share. */
export class Runtime {
  readonly host: string;
  readonly token: string | undefined;
  /** How long work in progress may go on after the order to stop. */
  readonly graceMs: number;
  readonly logger: Logger;
  readonly registry = new Registry();

  constructor(
    readonly name: string,
    readonly environment: Environment,
  ) {
    const settings = this.settings(commonSettings);
    this.host = settings.SCANTWIN_HOST;
    this.token = tokenFrom(environment);
    checkExposure(this.host, this.token);
    this.graceMs = 1e3 * settings.SCANTWIN_GRACE_SECONDS;
    this.logger = createLogger(name, settings.SCANTWIN_LOG_LEVEL);
    collectDefaultMetrics({ register: this.registry });
  }

  settings<Schema extends z.ZodObject>(schema: Schema): z.output<Schema> {
    return readSettings(schema, this.environment);
  }

  /** Where the services are, for a program that is their host. */
  get services(): { address: string; linkAddress?: string; token?: string } {
    const { SCANTWIN_FRONT_END_ADDRESS: address, SCANTWIN_LINK_ADDRESS: linkAddress } =
      this.settings(hostSettings);
    return { address, linkAddress, token: this.token };
  }

  /** The counter of this name, made on first use. */
  counter(name: string, help: string, labelNames: string[] = []): Counter {
    return (
      (this.registry.getSingleMetric(name) as Counter | undefined) ??
      new Counter({ name, help, labelNames, registers: [this.registry] })
    );
  }

  gauge(name: string, help: string, read: () => number | Promise<number>): void {
    const gauge: Gauge = new Gauge({
      name,
      help,
      registers: [this.registry],
      collect: async () => gauge.set(await read()),
    });
  }

  /** Serves `/metrics`, and `/healthz`, which needs no token. */
  async serveMetrics(usualPort: number, isHealthy: () => boolean = () => true): Promise<Running> {
    const { SCANTWIN_METRICS_PORT: port } = this.settings(
      z.object({ SCANTWIN_METRICS_PORT: setting.port(usualPort) }),
    );
    const server: Server = createServer((request, response) => {
      if (request.url === '/healthz') return void response.writeHead(isHealthy() ? 200 : 503).end();
      if (!bearerMatches(this.token, request.headers.authorization))
        return void response.writeHead(401).end();
      if (request.url !== '/metrics') return void response.writeHead(404).end();
      this.registry.metrics().then(
        (text) => response.writeHead(200, { 'content-type': this.registry.contentType }).end(text),
        () => response.writeHead(500).end(),
      );
    });
    await once(server.listen(port, this.host), 'listening').catch((error: unknown) =>
      Promise.reject(this.cannotListen(port, error)),
    );
    return {
      addresses: {
        metrics: `http://${joinAddress(this.host, (server.address() as AddressInfo).port)}/metrics`,
      },
      close: () => Promise.resolve(server.close().closeAllConnections()),
    };
  }

  cannotListen(port: number, error: unknown): InputError {
    const reason = /EADDRINUSE/.test(messageOf(error))
      ? 'another program is using that port'
      : messageOf(error);
    return new InputError(`cannot listen on ${joinAddress(this.host, port)}: ${reason}`);
  }
}

export interface Running {
  /** By what each is for. */
  readonly addresses: Readonly<Record<string, string>>;
  close(): Promise<void>;
}

/** After the grace period, what is left of closing gets this long. */
const CLOSING_MS = 3000;

/** Runs a service as a whole process: it starts its parts, and closes them in turn on a signal or if its parent dies. */
export async function runProgram(
  name: string,
  start: (runtime: Runtime) => Promise<readonly Running[]>,
): Promise<never> {
  const stopping = new Promise((resolve) =>
    ['SIGINT', 'SIGTERM', 'disconnect'].forEach((event) => process.on(event, resolve)),
  );
  try {
    const runtime = new Runtime(name, process.env);
    const parts = await start(runtime);
    const addresses = Object.assign({}, ...parts.map((part) => part.addresses)) as Running['addresses'];
    runtime.logger.info(addresses, 'ready');
    if (process.connected) process.send?.(addresses);
    await stopping;
    runtime.logger.info('stopping');
    setTimeout(() => process.exit(1), runtime.graceMs + CLOSING_MS);
    for (const part of parts) await part.close();
    process.exit(0);
  } catch (error) {
    createLogger(name, 'error').fatal(messageOf(error));
    process.exit(error instanceof InputError ? 2 : 1);
  }
}
