import type { IncomingHttpHeaders } from 'node:http';
import { z } from 'zod';
import { bearerMatches, checkExposure, isHostAllowed } from './access';
import { createLogger, type Logger } from './logger';
import { Metrics } from './metrics';
import { Readiness } from './readiness';
import { type Environment, hostSettings, readSettings, setting } from './settings';
import { type TlsIdentity, tlsIdentityFrom, tlsTrustFrom } from './tls';
import { tokenFrom, workerTokenFrom } from './token';

const commonSettings = z.object({
  SCANTWIN_HOST: z.string().default('127.0.0.1'),
  SCANTWIN_LOG_LEVEL: z.enum(['debug', 'info', 'warn', 'error', 'silent']).default('info'),
  SCANTWIN_GRACE_SECONDS: setting.real(0, 3600, 5),
});

/** What one process's parts share. */
export class Runtime {
  readonly host: string;
  readonly token: string | undefined;
  readonly workerToken: string | undefined;
  /** For every gRPC and HTTP port of the process. */
  readonly tls: TlsIdentity | undefined;
  /** How long work in progress may go on after the order to stop. */
  readonly graceMs: number;
  readonly logger: Logger;
  readonly metrics = new Metrics();
  readonly readiness = new Readiness();

  constructor(
    readonly name: string,
    readonly environment: Environment,
  ) {
    const settings = this.settings(commonSettings);
    this.host = settings.SCANTWIN_HOST;
    this.token = tokenFrom(environment);
    checkExposure(this.host, this.token);
    this.workerToken = workerTokenFrom(environment);
    this.tls = tlsIdentityFrom(environment);
    // A wrong file must stop the start, and not the first call.
    tlsTrustFrom(environment);
    this.graceMs = 1e3 * settings.SCANTWIN_GRACE_SECONDS;
    this.logger = createLogger(name, settings.SCANTWIN_LOG_LEVEL);
  }

  settings<Schema extends z.ZodObject>(schema: Schema): z.output<Schema> {
    return readSettings(schema, this.environment);
  }

  get scheme(): 'http' | 'https' {
    return this.tls ? 'https' : 'http';
  }

  /** What `/readyz` says. A reason names other services' addresses, so it is only for a caller who may read the metrics. */
  async whyNotReady({ host, authorization }: IncomingHttpHeaders): Promise<string | undefined> {
    const problem = await this.readiness.problem();
    const mayKnow = isHostAllowed(this.token, host) && bearerMatches(this.token, authorization);
    return problem === undefined || mayKnow ? problem : 'not ready';
  }

  /** Where the services are, for a program that is their host. */
  get services(): { address: string; linkAddress?: string; token?: string } {
    const { SCANTWIN_FRONT_END_ADDRESS: address, SCANTWIN_LINK_ADDRESS: linkAddress } =
      this.settings(hostSettings);
    return { address, linkAddress, token: this.token };
  }
}
